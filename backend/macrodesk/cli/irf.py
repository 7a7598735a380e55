import json

from macrodesk.cli.messages import warn
from macrodesk.dsge.calibrated import responses_and_caveats
from macrodesk.forecasting.library import model_path
from macrodesk.language.reader import read_model_file

_PERIODS_IN_TABLE = (1, 2, 3, 4, 8, 12, 20, 40)


def print_responses(
    name: str, periods: int | None, as_json: bool, defines: dict[str, str] | None = None
) -> None:
    model = read_model_file(model_path(name), defines)
    warn(model.warnings)
    responses, caveats = responses_and_caveats(model, periods)
    warn(caveats)
    if as_json:
        print(json.dumps(responses))
        return
    width = max(map(len, (*model.variables, *model.shocks))) + 2
    for shock, paths in responses.items():
        length = len(paths[model.variables[0]])
        shown = [*(period for period in _PERIODS_IN_TABLE if period < length), length]
        print(f"{shock:<{width}}" + "".join(f"{f'period {period}':>12}" for period in shown))
        for variable, path in paths.items():
            print(f"  {variable:<{width - 2}}" + "".join(f"{path[p - 1]:z12.6f}" for p in shown))
        print()
