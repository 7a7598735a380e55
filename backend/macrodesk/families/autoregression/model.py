"""An autoregression's settings, with the recipe that links it to data."""

from collections.abc import Sequence

from macrodesk.errors import DataError
from macrodesk.families.autoregression.settings import MOST_VARIABLES, Bvar, JointForm
from macrodesk.families.recipe_model import RecipeModel


class VarModel(RecipeModel):
    def require_variables(self, names: Sequence[str]) -> None:
        for name in self.form.persistence.keys() - names if isinstance(self.form, Bvar) else ():
            raise DataError(f"'persistence' names '{name}', which is not among the variables.")
        if len(names) > MOST_VARIABLES:
            raise DataError(f"Choose at most {MOST_VARIABLES} of the {len(names)} 'variables'.")

    def exogenous(self) -> Sequence[str]:
        return self.form.exogenous if isinstance(self.form, JointForm) else ()
