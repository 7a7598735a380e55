/** What each page is for, and its page of the manual. The first address that fits counts. */
const PURPOSES: [address: string, line: string, help: string][] = [
  ["/data/import", "Check how a file is read, and store it as a new vintage.", "how-to/import-data.md"],
  ["/data", "Every series that is stored, as it stood after each import.", "how-to/import-data.md"],
  ["/countries", "Say once which series is which, and every model gets its data.", "how-to/forecast-your-country.md"],
  ["/recipes", "The steps from published series to those that a model observes.", "how-to/write-a-recipe.md"],
  ["/regressions", "Estimate and test a single equation.", "reference/regressions.md"],
  ["/models", "The shipped models and your own, with their equations.", "how-to/run-a-dynare-file.md"],
  ["/runs/compare", "Set estimated models side by side.", "how-to/estimate-and-compare-models.md"],
  ["/runs/new", "Estimate a model, or score it on the past.", "how-to/estimate-and-compare-models.md"],
  ["/runs/", "One computation, with all that it used and found.", "how-to/estimate-and-compare-models.md"],
  ["/runs", "Every computation, the newest first.", "how-to/estimate-and-compare-models.md"],
  ["/scenarios", "Ask what if, and see the forecast answer.", "how-to/build-scenarios.md"],
  ["/rounds/record", "Published forecasts against what then happened.", "how-to/run-a-round.md#score-past-rounds"],
  ["/rounds", "A round is the forecast that the committee sees.", "how-to/run-a-round.md"],
  ["/schedules", "Forecast by the clock, or whenever data arrives.", "how-to/schedule-forecasts.md"],
  ["/administration", "Who may do what, and the bank's name and look.", "how-to/manage-accounts.md"],
  ["/account", "Your password, and tokens for your programs.", "how-to/manage-accounts.md"],
  ["/", "The latest forecast.", "tour.md"],
];

export function purposeOf(path: string) {
  const found = PURPOSES.find(([address]) => (address === "/" ? path === "/" : path.startsWith(address)));
  return found && { line: found[1], help: found[2] };
}
