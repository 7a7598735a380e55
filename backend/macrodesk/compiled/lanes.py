"""Four doubles in one processor register, for use inside kernels.

DSGE matrices have 10 to 50 rows: too few for BLAS calls or LLVM's loop vectoriser to pay off.
LLVM lowers these operations to whatever the processor has. Loads and stores are not bounds
checked: rows must be padded to a multiple of `WIDTH`, as `dense.padded` does.
"""

from collections.abc import Callable
from typing import Any, cast

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

WIDTH = 4

_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)


class _LanesType(types.Type):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(name="Lanes")


class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _VECTOR)


register_model(_LanesType)(_LanesModel)
_LANES = _LanesType()


def _operation(definition: Callable[..., Any]) -> Callable[..., Any]:
    return cast(Callable[..., Any], intrinsic(definition))


def _is_row_major(matrix: Any) -> bool:
    return bool(matrix.ndim == 2 and matrix.layout == "C" and matrix.dtype == types.float64)


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    matrix_type = signature.args[0]
    matrix = context.make_array(matrix_type)(context, builder, arguments[0])
    first = cgutils.get_item_pointer(context, builder, matrix_type, matrix, arguments[1:3])
    return builder.bitcast(first, _VECTOR.as_pointer())


@_operation
def load(_: Any, matrix: Any, row: Any, column: Any) -> Any:
    """`matrix[row, column : column + 4]`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), align=8, typ=_VECTOR)

    return (_LANES(matrix, types.intp, types.intp), generate) if _is_row_major(matrix) else None


@_operation
def store(_: Any, matrix: Any, row: Any, column: Any, lanes: Any) -> Any:
    """`matrix[row, column : column + 4] = lanes`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[3], _address(context, builder, signature, arguments), align=8)
        return context.get_dummy_value()

    signature = types.void(matrix, types.intp, types.intp, _LANES)
    return (signature, generate) if _is_row_major(matrix) else None


@_operation
def zero(_: Any) -> Any:
    """Four zeros."""
    return _LANES(), lambda *_: ir.Constant(_VECTOR, [0.0] * WIDTH)


@_operation
def add_scaled(_: Any, total: Any, factor: Any, lanes: Any) -> Any:
    """`total + factor * lanes`, for a scalar factor."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        spread = ir.Constant(_VECTOR, ir.Undefined)
        for lane in range(WIDTH):
            spread = builder.insert_element(spread, arguments[1], ir.IntType(32)(lane))
        fused = cgutils.get_or_insert_function(
            builder.module, ir.FunctionType(_VECTOR, [_VECTOR] * 3), f"llvm.fmuladd.v{WIDTH}f64"
        )
        return builder.call(fused, [spread, arguments[2], arguments[0]])

    return _LANES(_LANES, types.float64, _LANES), generate
