"""The compiled interpreter of tapes, for work that runs one many times."""

import math

import numpy as np

from macrodesk.arrays import Floats, Indices
from macrodesk.compiled.jit import kernel
from macrodesk.language.graph import OPERATIONS

(
    _ADD,
    _SUBTRACT,
    _MULTIPLY,
    _DIVIDE,
    _POWER,
    _NEGATE,
    _EXP,
    _LOG,
    _SQRT,
    _CBRT,
    _ABS,
    _SIGN,
    _SIN,
    _COS,
    _TAN,
    _ASIN,
    _ACOS,
    _ATAN,
    _ERF,
    _ERFC,
    _MIN,
    _MAX,
    _LESS,
    _LESS_EQUAL,
    _EQUAL,
) = range(len(OPERATIONS))


@kernel
def interpret(inputs: Floats, constants: Floats, program: Indices, outputs: Indices) -> Floats:
    first = len(inputs) + len(constants)
    registers = np.empty(first + len(program))
    for i in range(len(inputs)):
        registers[i] = inputs[i]
    for i in range(len(constants)):
        registers[len(inputs) + i] = constants[i]
    for i in range(len(program)):
        code, a, b = program[i, 0], registers[program[i, 1]], registers[program[i, 2]]
        if code == _MULTIPLY:
            result = a * b
        elif code == _ADD:
            result = a + b
        elif code == _SUBTRACT:
            result = a - b
        elif code == _DIVIDE:
            result = a / b
        elif code == _NEGATE:
            result = -a
        elif code == _POWER:
            result = a**b
        elif code == _EXP:
            result = math.exp(a)
        elif code == _LOG:
            result = math.log(a)
        elif code == _SQRT:
            result = math.sqrt(a)
        elif code == _CBRT:
            result = np.cbrt(a)
        elif code == _ABS:
            result = abs(a)
        elif code == _SIGN:
            result = np.sign(a)
        elif code == _SIN:
            result = math.sin(a)
        elif code == _COS:
            result = math.cos(a)
        elif code == _TAN:
            result = math.tan(a)
        elif code == _ASIN:
            result = math.asin(a)
        elif code == _ACOS:
            result = math.acos(a)
        elif code == _ATAN:
            result = math.atan(a)
        elif code == _ERF:
            result = math.erf(a)
        elif code == _ERFC:
            result = math.erfc(a)
        elif code == _MIN:
            result = np.minimum(a, b)
        elif code == _MAX:
            result = np.maximum(a, b)
        elif code == _LESS:
            result = 1.0 if a < b else 0.0
        elif code == _LESS_EQUAL:
            result = 1.0 if a <= b else 0.0
        else:
            result = 1.0 if a == b else 0.0
        registers[first + i] = result
    values = np.empty(len(outputs))
    for i in range(len(outputs)):
        values[i] = registers[outputs[i]]
    return values
