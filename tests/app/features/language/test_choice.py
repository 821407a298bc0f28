from app.features.language.choice import AUTOMATIC, LanguageChoice


def test_the_first_language_of_the_device_that_glucast_speaks_is_used(tmp_path):
    choice = LanguageChoice(tmp_path)
    choice.follow_device(["nl", "TR", "de"])
    assert choice.code == "tr"
    choice.follow_device(["nl"])
    assert choice.code == "en"


def test_a_choice_outlasts_a_restart_until_it_is_made_automatic_again(tmp_path):
    LanguageChoice(tmp_path).choose("fr")
    restarted = LanguageChoice(tmp_path)
    restarted.follow_device(["de"])
    assert restarted.code == "fr"
    restarted.choose(AUTOMATIC)
    assert (restarted.code, LanguageChoice(tmp_path).chosen) == ("de", AUTOMATIC)


def test_a_damaged_choice_is_passed_over(tmp_path):
    (tmp_path / "language").write_bytes(b"\xff../x")
    assert LanguageChoice(tmp_path).code == "en"
