/* Every kind of message: X(NAME, code, severity, what it means for the plate and what to do).
 * Programs act on the codes, so a code is never renamed or given another meaning. */
#ifndef BASE_MESSAGE_CODES_H
#define BASE_MESSAGE_CODES_H

/* clang-format off */
#define MESSAGE_CODES(X) \
    X(BAD_INPUT, "bad_input", SEVERITY_ERROR, \
      "A file or a value cannot be used, and the message says why. Nothing was changed.") \
    X(NEEDS_CHOICE, "needs_choice", SEVERITY_ERROR, \
      "A guess here could scrap a plate, so jetfeed stopped. Say what is right, and run it again.") \
    X(UNKNOWN_NAME, "unknown_name", SEVERITY_ERROR, \
      "A material, column or other name is not known. Choose one that the message lists.") \
    X(CANNOT_READ, "cannot_read", SEVERITY_ERROR, \
      "A file could not be opened. Check its name, its folder and your right to read it.") \
    X(CANNOT_WRITE, "cannot_write", SEVERITY_ERROR, \
      "A file could not be written, and any old one is as it was. Check the folder and the " \
      "disk's space.") \
    X(WRONG_USAGE, "wrong_usage", SEVERITY_ERROR, \
      "The command was not understood. Its help shows what it takes, with an example.") \
    X(GATE_FAILED, "gate_failed", SEVERITY_ERROR, \
      "The model missed a figure that you asked for. Do not deploy it; train on more cuts.") \
    X(UNCHECKED_CHART, "unchecked_chart", SEVERITY_WARNING, \
      "The speeds come from a chart that no cut on this machine has checked, so they have a wide " \
      "margin. A few stepped tests narrow it.") \
    X(NEAR_SUSPECT_TEST, "near_suspect_test", SEVERITY_WARNING, \
      "A test near this plate disagrees with the others, and the safe speed allows for both. Cut " \
      "that test again, and train again.") \
    X(MODEL_EXPIRED, "model_expired", SEVERITY_WARNING, \
      "The model allows for a week of wear after its last cut, and that has passed, so its " \
      "speeds may be too fast. Train or update it with newer cuts.") \
    X(UNCUT_MATERIAL, "uncut_material", SEVERITY_WARNING, \
      "No cut of this material or setting stands behind the speed. Make a trial cut, and add it " \
      "to your records.") \
    X(OUTSIDE_TESTED, "outside_tested", SEVERITY_WARNING, \
      "The question is unlike any of the records, so even the safe speed may not cut through. " \
      "Make a trial cut first.") \
    X(SAFE_SPEED_FAILS, "safe_speed_fails", SEVERITY_WARNING, \
      "Cuts failed at or below the safe speed. Cut slower there, measure the limit with a " \
      "stepped test, and train again.") \
    X(SUDDEN_LOSS, "sudden_loss", SEVERITY_WARNING, \
      "Failures or a slow test suggest that the machine has slowed, so the safe speeds fell. " \
      "Mend the cause, or note a clog in those rows. Two check cuts then show its speed.") \
    X(SUSPECT_RECORD, "suspect_record", SEVERITY_WARNING, \
      "A record disagrees with the others, as a typing slip or a clogged nozzle would make it. " \
      "Check its line, and correct it or cut it again.") \
    X(RECORDS_SKIPPED, "records_skipped", SEVERITY_WARNING, \
      "Some records were not used, or only in part. If a failure is among them, the speeds may " \
      "be too fast: complete those rows.") \
    X(RESULT_UNREAD, "result_unread", SEVERITY_WARNING, \
      "A column is named for results, but holds none, so each speed is taken for a limit. If a " \
      "cut failed, that is too fast: write pass or fail in every row.") \
    X(BAD_COLUMN, "bad_column", SEVERITY_WARNING, \
      "A column cannot be read as it is, so training on it would stop. Correct the cell that is " \
      "named.") \
    X(LIMIT_NOT_FOUND, "limit_not_found", SEVERITY_WARNING, \
      "The records do not show the speed at which the jet stops cutting through, so the safe " \
      "speeds stay slow. Run stepped tests that go on until they fail.") \
    X(UNIT_ASSUMED, "unit_assumed", SEVERITY_WARNING, \
      "A number had no unit, and one was taken. The wrong one makes speeds many times too fast " \
      "or slow: write the unit.") \
    X(SETTING_UNKNOWN, "setting_unknown", SEVERITY_WARNING, \
      "The model takes no account of a setting, so its speeds hold only for what its records " \
      "were cut with. Give the records a column for it.") \
    X(MACHINE_FILE, "machine_file", SEVERITY_WARNING, \
      "The machine file lacks something, or disagrees with the records. Speeds or costs that " \
      "rest on it may be off: check the line.") \
    X(NO_EFFECT, "no_effect", SEVERITY_WARNING, \
      "Something that you asked for does not apply here, and changed nothing. Check that it is " \
      "what you meant.") \
    X(WEAK_MODEL, "weak_model", SEVERITY_WARNING, \
      "The records are too few or too alike for a model that can be trusted everywhere. Add " \
      "cuts that vary one setting at a time.") \
    X(FIGURES_FLATTER, "figures_flatter", SEVERITY_WARNING, \
      "The model was judged on the cuts that it learned from. Judge it on new ones.") \
    X(ODD_CURVE, "odd_curve", SEVERITY_WARNING, \
      "The speeds do something that a waterjet does not, such as rise with thickness. Look for " \
      "swapped columns or a wrong unit.") \
    X(UPDATE_IN_DOUBT, "update_in_doubt", SEVERITY_WARNING, \
      "An update moves all speeds alike, and these cuts may not call for that. Train on all " \
      "your records instead.") \
    X(MODEL_REPLACED, "model_replaced", SEVERITY_WARNING, \
      "The file that was overwritten knew something that these records do not. Train on the " \
      "old records too.") \
    X(CONTROLLER_LIMIT, "controller_limit", SEVERITY_WARNING, \
      "A small or older controller may not run this model as it is meant. Check its memory and " \
      "its library's version.") \
    X(OUTPUT_FORM, "output_form", SEVERITY_WARNING, \
      "A file was written, but perhaps not in the form that you expect. Look at it before use.") \
    X(MOVES_ASSUMED, "moves_assumed", SEVERITY_WARNING, \
      "The program does not say which moves cut and which mark or traverse. A cut taken for a " \
      "mark keeps its fast feed, and a mark taken for a cut goes through: check the preview.") \
    X(PROGRAM_TIMING, "program_timing", SEVERITY_WARNING, \
      "Some corners or pierces are not timed as the rest are. Look at them on the first part.") \
    X(OTHER_PLATE, "other_plate", SEVERITY_WARNING, \
      "The program's own header names another material or thickness. If that is the plate on the " \
      "table, these feeds are wrong: rewrite the original for it.") \
    X(PROGRAM_REFUSED, "program_refused", SEVERITY_WARNING, \
      "A program of the shop's folder could not be given a safe speed, so it has no copy in out/. " \
      "Do not run an older copy.") \
    X(MODEL_KEPT, "model_kept", SEVERITY_WARNING, \
      "The server's model file was replaced by one that it cannot use, so the PLC still gets the " \
      "old speeds. Mend the file, or change the PLC's program and start the server again.") \
    X(OPEN_NETWORK, "open_network", SEVERITY_WARNING, \
      "Modbus has no passwords. Anybody on that network can ask the server, or give your PLC a " \
      "false speed: keep it apart from the office's.") \
    X(SETTING_CHANGED, "setting_changed", SEVERITY_NOTE, \
      "A setting in shop.ini has changed, and older cuts keep their own. If it changed on another " \
      "day, correct cuts/changes.csv.") \
    X(READ_AS, "read_as", SEVERITY_NOTE, \
      "Says how a sheet, a layout or a unit was read. If that is wrong, so are the speeds.") \
    X(PASSED_OVER, "passed_over", SEVERITY_NOTE, \
      "Some rows or cells are not taken for records. Check that no cut is among them.") \
    X(VALUE_ASSUMED, "value_assumed", SEVERITY_NOTE, \
      "A file does not give a setting, so one was taken. If the cuts had another, give the file " \
      "a column for it.") \
    X(HISTORY_ASSUMED, "history_assumed", SEVERITY_NOTE, \
      "Says when, and on whose machine, the cuts are taken to have been made. A date column " \
      "settles when.") \
    X(RESULT_ASSUMED, "result_assumed", SEVERITY_NOTE, \
      "Says which cuts are taken to have failed. A failure that is taken for a limit makes the " \
      "speeds too fast: use a column \"result\" with pass and fail.") \
    X(MATERIAL_NAMES, "material_names", SEVERITY_NOTE, \
      "Says which names are taken for one material. Joining two that cut differently makes the " \
      "speeds of both wrong.") \
    X(SIMULATED, "simulated", SEVERITY_NOTE, \
      "The records are simulated, not measured. Do not cut plate by them.")
/* clang-format on */

#endif
