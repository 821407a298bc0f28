"""The text of Help: a title for each topic, and its paragraphs."""

from glucose_core.i18n import N_

TOPICS = {
    N_("Step by step"): (
        N_(
            "1. On Now, tap Add entry and type the glucose that your sensor shows. Tap its arrow too: it "
            "makes the forecast better."
        ),
        N_(
            "2. Add any bolus or basal. With a bolus, enter the carbs or tap No food. Any field can be saved "
            "alone, and Earlier sets another time."
        ),
        N_(
            "3. Tap Save. You see the forecast for 5 minutes, 30 minutes, 1 hour and 2 hours. Tap one to make it large."
        ),
        N_(
            "4. Made a mistake? In History, tap the entry to correct or delete it. The forecast learns "
            "again, as if it had never been there."
        ),
        N_(
            "5. Plot shows up to 14 days. Report sums them up, makes a PDF for your clinic, and shows how "
            "good your forecasts have been."
        ),
    ),
    N_("What the likely range means"): (
        N_(
            "The forecast is a best estimate. About 8 times in 10, glucose ends up inside the likely range, "
            "which is the shaded band on the chart. About 1 time in 10 it ends up below, and 1 in 10 above."
        ),
        N_("A wide range means that Glucast is unsure. That is usual after meals, far ahead, and with few readings."),
        N_("When your newest reading is over 20 minutes old, it is crossed out and there is no forecast."),
    ),
    N_("Food and the dashed line"): (
        N_(
            "Most boluses come with a meal. If you enter a bolus and say nothing of food, the forecast may "
            "assume one, and says so."
        ),
        N_(
            "If you would go low without that meal, a dashed line shows that course. No food tells Glucast "
            "that the bolus was a correction, and No insulin that carbs came without a bolus."
        ),
        N_(
            "When you are low or heading there and have entered no food, the forecast shows what happens if "
            "you do nothing. The dashed line is then what usually follows, because most people treat a low."
        ),
        N_("Insulin on board is the part of your boluses that has still to act. Basal is not counted in it."),
    ),
    N_("The chance of a low"): (
        N_(
            "When the chance of a low within 2 hours is raised, Now gives it in tenths and says when to look "
            "again. In the evening, a card gives the chance for the next 7 hours."
        ),
        N_("A small chance does not mean that you are safe. Lows also follow things that Glucast cannot see."),
    ),
    N_("Warnings"): (
        N_(
            "Glucast warns when a low or a high may be coming. A low sounds again if it deepens, lasts or "
            "goes unanswered. Only a believable new reading, or editing the low reading, ends it."
        ),
        N_(
            "When you have treated a low, tap I ate. It logs the amount that you used last time, and asks "
            "you to check again after 15 minutes."
        ),
        N_(
            "A warning comes from the chance of a low, so it can show while the forecast itself is still in "
            "range. It says possible when that chance is under 5 in 10, and likely from there on."
        ),
        N_(
            "Glucast can warn only about readings that it has. Warnings in the account menu says what works "
            "on this device when the app is closed, and has your levels, the sound and night mode."
        ),
    ),
    N_("When Glucast is not on screen"): (
        N_(
            "On Android, a notification asks you to check your glucose when your last forecast goes low or a "
            "recheck is due, even if Glucast is closed. With live readings it goes on following your sensor "
            "app, and tells you if it has stopped."
        ),
        N_(
            "In a browser, a hidden tab sounds and can show a notification. On an iPhone or iPad, Glucast "
            "can warn you only while it is on screen."
        ),
        N_("Open Notifications in the account menu to allow them, and to send yourself a test."),
        N_(
            "For the night, tap the moon at the top of Now. In bedside mode the screen stays on, dark and "
            "dim, and every warning is the night alarm. Put the phone on its charger and turn the media "
            "volume up."
        ),
    ),
    N_("Typing less"): (
        N_(
            "Tap your name at the top for the account menu. There you can import the file that your sensor's "
            "or pump's service exports, so that the forecast knows you from the first day."
        ),
        N_("On Android, Live readings takes each reading from xDrip+, Juggluco or GlucoDataHandler on the same phone."),
        N_(
            "Under Insulin, set your pump's basal schedule or your usual long-acting dose, and choose your "
            "insulins. A temporary rate or a suspend goes in a new entry."
        ),
        N_("On a new entry, Enter several readings takes a run of past readings in one go."),
    ),
    N_("How it works"): (
        N_(
            "Glucast keeps a small model of how your glucose answers to insulin and food. Each reading "
            "corrects the model, by a method called an unscented Kalman filter, and the model is then run "
            "two hours ahead."
        ),
        N_(
            "Patterns learned from other people with type 1 diabetes, and from your own last weeks, refine "
            "the forecast and set its range."
        ),
        N_("A reading that does not fit those around it is marked unlikely. Review in History lists them."),
    ),
    N_("Limits"): (
        N_(
            "Glucast knows only what you enter. It cannot see exercise, illness, stress, alcohol, a blocked "
            "infusion set or a meal to come."
        ),
        N_(
            "It learned from people who treat their lows and correct their highs, and it expects you to do "
            "the same. A forecast that recovers is no reason to wait."
        ),
        N_(
            "It can miss a low, and it can warn of one that never comes. If how you feel does not match the "
            "screen, check with a finger stick and follow your care plan."
        ),
        N_("It has not been tested in a clinical trial, nor on children or in pregnancy."),
    ),
    N_("Privacy"): (
        N_(
            "Everything stays on this device. Glucast has no adverts or tracking. Its only connection is to "
            "a sensor app on this same device, and only if you turn Live readings on."
        ),
        N_(
            "Each account has its own file. Entries and settings in it are encrypted with a key that only "
            "your password or recovery code opens. The account's name, and roughly how many entries each day "
            "has, are not."
        ),
        N_(
            "Nobody can reset your password for you. A lost device means lost data, so make a backup from "
            "the account menu. An export or a PDF is not encrypted."
        ),
    ),
    N_("Languages"): (
        N_("Glucast follows your device's language. You can choose another in Settings, or before you sign in."),
        N_(
            "German, Spanish, French and Turkish were translated by a language model, and no native speaker "
            "has checked them. If a sentence seems wrong, switch to English. Exported files are the same in "
            "every language."
        ),
    ),
    N_("Credits"): (
        N_(
            "The forecast was fitted on six public data sets, each under the CC BY 4.0 licence: AZT1D "
            "(Khamesian et al.), T1D-UOM (Alsuhaymi et al.), HUPA-UCM (Hidalgo et al.), BrisT1D-Open (James "
            "et al.), ShanghaiT1DM (Zhao et al.) and that of ICT-innovaties in de Zorg."
        ),
        N_(
            "The typeface is Inter, under the SIL Open Font License 1.1. Glucast is open source, under the MIT licence."
        ),
    ),
}
