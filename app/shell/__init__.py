"""Start-up, the app's state, the signed-in session, navigation and prompts."""
