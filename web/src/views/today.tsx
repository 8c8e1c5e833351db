import type { Refresh } from "../engine/answers";
import { Card } from "../parts/display";
import { PlateFields } from "../parts/fields";
import { useAnswer } from "../parts/hooks";
import { Messages, Said } from "../parts/messages";
import { NozzlePlot, SpeedPlot } from "../parts/plots";
import { changeOfSpeed, counted, dayName, figure, safeFigure } from "../parts/words";
import { isCurrent } from "../shop/bench";
import { askChart, askPlate } from "../shop/questions";
import type { ViewProps } from "./view";

const CURVE_POINTS = 24;

function thicknessesToDraw({ shop }: Refresh): string {
  const room = 1.25;
  const low = (shop.thicknesses[0] ?? 1) / room;
  const high = (shop.thicknesses.at(-1) ?? 1) * room;
  const at = (k: number) => figure(low * (high / low) ** (k / (CURVE_POINTS - 1)));
  return Array.from({ length: CURVE_POINTS }, (_, k) => at(k)).join(", ");
}

/** refresh decides; its own sentence speaks of the folder's files. */
function wordNext({ next, sheet, nozzle, refused }: Refresh): [string, string, string, string] {
  const gain = sheet.gain_percent ?? 0;
  switch (next.action) {
    case "cut_tests":
      return [
        `Cut ${counted(sheet.tests, "test")}`,
        gain >= 3
          ? `That should raise those safe speeds by about ${gain.toFixed(0)}%.`
          : "They show what your machine can do.",
        "#tests",
        "Go to the tests",
      ];
    case "check_cut":
      return [
        sheet.repeat ? "Make a second check cut" : "Make this week's check cut",
        sheet.repeat
          ? "The last was not as expected, and the machine may have slowed."
          : "Without it the safe speeds fall further each week.",
        "#tests",
        "Go to the check cut",
      ];
    case "change_nozzle":
      return [
        "Change the nozzle",
        `That should gain about ${nozzle.gain_percent.toFixed(0)}% of speed. New nozzle or not, keep up the weekly check cut.`,
        "#log",
        "Log the new nozzle",
      ];
    case "look_at_program":
      return [
        "Look at a program",
        `${counted(refused.length, "program")} could not be given a safe speed.`,
        "#programs",
        "Go to the programs",
      ];
    case "wait":
      return [
        "Log your jobs",
        `The failures matter most. The next check cut is due on ${dayName(sheet.due)}.`,
        "#log",
        "Go to the log",
      ];
    default:
      return [
        "Look at a record",
        `${next.text} If it is wrong, correct it in the log, or in its file and bring that again.`,
        "#files",
        "Go to the files",
      ];
  }
}

function NextStep({ learned }: { learned: Refresh }) {
  const [title, why, link, action] = wordNext(learned);
  return (
    <Card title="Do next" class="next">
      <p class="lead">{title}</p>
      <p>{why}</p>
      <a class="button main" href={link}>
        {action}
      </a>
    </Card>
  );
}

function Nozzle({ nozzle }: Pick<Refresh, "nozzle">) {
  return (
    <Card title="Nozzle">
      {nozzle.condition.length === 0 ? (
        <p class="quiet">Its wear shows here once you have cut some tests.</p>
      ) : (
        <>
          <p>
            {nozzle.fitted ? `Fitted on ${dayName(nozzle.fitted)}. ` : "No change is logged. "}
            By the week's end, a new one would be {changeOfSpeed(Math.max(nozzle.gain_percent, 0))}.
            The safe speeds allow for that.
          </p>
          <NozzlePlot condition={nozzle.condition} />
        </>
      )}
    </Card>
  );
}

function Speed({ kept, learned, plate }: ViewProps) {
  const { material, quality } = plate;
  const asked = useAnswer(
    () => askPlate(kept.files, learned, plate),
    [learned, material, plate.thickness, quality],
  );
  const curves = useAnswer(
    () =>
      askChart(kept.files, learned, {
        material,
        quality: [...new Set([1, quality])].join(),
        thickness: thicknessesToDraw(learned),
      }),
    [learned, material, quality],
  );
  const answer = asked.value;
  return (
    <>
      <div class="answer">
        <output aria-label="Safe speed">
          {answer?.speed ? (
            <>
              <strong>{safeFigure(answer.speed)}</strong> {learned.shop.speed_unit}
            </>
          ) : (
            <strong class="quiet">–</strong>
          )}
        </output>
        <p class="quiet">
          Meant to cut through {figure(100 * learned.model.confidence)} times in 100, until{" "}
          {dayName(learned.valid_until)}.
          <br />
          {learned.records > 0
            ? `Learned from ${counted(learned.records, "record")}`
            : "No cuts yet, so it is about half of what your machine can do"}
          {learned.change_percent !== null &&
            `; speeds are ${changeOfSpeed(learned.change_percent)} since the last update`}
          .
        </p>
      </div>
      <Said message={asked.problem} />
      {answer?.speed === null ? (
        <p class="said warning">
          This plate is outside what the model knows, so it has no safe speed.
        </p>
      ) : (
        <Messages list={answer?.messages ?? []} />
      )}
      {curves.value && (
        <SpeedPlot
          learned={learned}
          material={material}
          chart={curves.value}
          asked={answer?.speed ? [answer.thickness, answer.speed] : undefined}
        />
      )}
    </>
  );
}

export function Today(props: ViewProps) {
  const { kept, learned } = props;
  const remarks = learned.messages.filter(
    ({ code, file }) => code !== "simulated" && !file?.startsWith("programs/"),
  );
  return (
    <div class="columns">
      <Card title="Safe speed">
        <div class="row">
          <PlateFields learned={learned} plate={props.plate} onInput={props.onPlate} />
        </div>
        {isCurrent(kept) ? (
          <Speed {...props} />
        ) : (
          <p class="waiting">The speeds return once the latest records are learned.</p>
        )}
      </Card>
      {isCurrent(kept) && (
        <div class="stack">
          <NextStep learned={learned} />
          <Nozzle nozzle={learned.nozzle} />
          {learned.records > 0 && remarks.length > 0 && (
            <Card title="About your records">
              <Messages list={remarks} />
            </Card>
          )}
        </div>
      )}
    </div>
  );
}
