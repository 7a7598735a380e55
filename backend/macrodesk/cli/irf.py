import json
from pathlib import Path

from macrodesk.cli.messages import warn
from macrodesk.dsge.calibrated import responses_and_caveats
from macrodesk.errors import MacrodeskError
from macrodesk.forecasting.library import model_path, names_a_system
from macrodesk.language.reader import read_model_file

_PERIODS_IN_TABLE = (1, 2, 3, 4, 8, 12, 20, 40)


def print_responses(
    name: str,
    periods: int | None,
    as_json: bool,
    defines: dict[str, str] | None = None,
    data: Path | None = None,
    end: str | None = None,
) -> None:
    if names_a_system(name):
        from macrodesk.cli.inputs import Request
        from macrodesk.cli.simulate import system_responses

        responses = system_responses(Request(name, data, defines=defines or {}, end=end), periods)
    elif data or end:
        raise MacrodeskError("--data and --end are for equation systems. This is a DSGE model.")
    else:
        model = read_model_file(model_path(name), defines)
        warn(model.warnings)
        responses, caveats = responses_and_caveats(model, periods)
        warn(caveats)
    if as_json:
        print(json.dumps(responses))
        return
    width = max((len(n) for shock in responses for n in (shock, *responses[shock])), default=0) + 2
    for shock, paths in responses.items():
        length = len(next(iter(paths.values())))
        shown = [*(period for period in _PERIODS_IN_TABLE if period < length), length]
        print(f"{shock:<{width}}" + "".join(f"{f'period {period}':>12}" for period in shown))
        for variable, path in paths.items():
            print(f"  {variable:<{width - 2}}" + "".join(f"{path[p - 1]:z12.6f}" for p in shown))
        print()
