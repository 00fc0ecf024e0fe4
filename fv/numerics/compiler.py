"""Numba's part in a kernel: from Python to LLVM's intermediate text.

Left to itself, Numba optimises each routine again within every caller, and makes machine code of
each. Here it only translates, each routine once, and `machine` optimises the whole kernel once.
"""

import copy
import functools
import gc
import itertools
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from types import FunctionType
from typing import Any

import numba
from llvmlite import ir
from numba import extending, types

from fv.core import progress
from fv.numerics import machine
from fv.numerics.arguments import DATA, SHAPE, Kinds
from fv.numerics.packed import WORD, Packed, packed

Function = Callable[..., Any]
_FAST_MATH = {"contract", "arcp", "nsz"}
_LARGEST_INLINED = 30  # basic blocks: a copy of a longer routine is slow to compile, and no faster
_translating: list["_Translation"] = []  # the innermost last


def _context() -> Any:
    from numba.core.registry import cpu_target

    return cpu_target.target_context


@functools.cache
def _typing() -> Any:
    """Numba's context of types, but one that remembers what each operator gives."""
    _context().refresh()
    own, resolve = (
        copy.copy(_context().typing_context),
        _context().typing_context.resolve_function_type,
    )
    remembered = functools.cache(lambda function, given: resolve(function, given, {}))
    own.resolve_function_type = lambda function, given, keywords: (
        resolve(function, given, keywords) if keywords else remembered(function, tuple(given))
    )
    return own


def _kept_apart(module: Any) -> Any:
    """With its long routines marked. llvmlite 0.44 cannot mark them once they are parsed."""
    for function in module.functions:
        if len(function.blocks) > _LARGEST_INLINED:
            function.attributes.add("noinline")
    return module


def _pure(text: str) -> str:
    """C's functions may set `errno`, which keeps LLVM from moving anything across them."""
    return re.sub(r'@"(sqrt|exp)"', r'@"llvm.\1.f64"', text)


def _larger(first: float, second: float) -> float:
    """Stands for `max`, whose own form takes any number of anything, and is slow to compile."""
    return second if second > first else first


def _smaller(first: float, second: float) -> float:
    return second if second < first else first


class _Translation:
    """A function for some types: the texts of all that it calls, and then its own."""

    def __init__(self, function: Function, argument_types: tuple[Any, ...]) -> None:
        from numba.core import compiler, cpu_options

        progress.report(f"{progress.COMPILING_PART} {function.__name__.strip('_')}")
        self.texts: dict[str, None] = {}
        context, flags = _context(), compiler.Flags()
        flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
        flags.enable_ssa = False
        flags.error_model, flags.fastmath = "numpy", cpu_options.FastMathOptions(_FAST_MATH)
        library = context.codegen().create_library(function.__name__)
        library.add_ir_module = lambda module: self.texts.setdefault(
            _pure(str(_kept_apart(module)))
        )
        library.add_linking_library = lambda other: self.texts.setdefault(_text_of(other))
        names = function.__globals__ | {"max": _larger, "min": _smaller}
        lean = FunctionType(function.__code__, names, closure=function.__closure__)
        _translating.append(self)
        try:
            self.result = compiler.compile_extra(
                _typing(), context, lean, argument_types, None, flags, {}, library
            )
        finally:
            _translating.pop()

    def call(self, context: Any, builder: Any, values: Sequence[Any]) -> Any:
        """No routine raises, so its status is dropped."""
        callee = self.result.fndesc, self.result.signature
        _, value = context.call_internal_no_propagate(builder, *callee, values)
        return value


_translation = functools.cache(_Translation)


@functools.cache
def _text_of(library: Any) -> str:
    """Of a function of Numba's own, where one of its operators calls such."""
    return str(library._get_module_for_linking())


@functools.cache
def _declare(function: Function) -> None:
    """Teach Numba to call a routine, while a kernel is translated."""

    @extending.type_callable(function)
    def _(_: Any) -> Function:
        @functools.wraps(function)
        def returned(*argument_types: Any) -> Any:
            if not _translating:
                return None
            plain = tuple(map(types.unliteral, argument_types))
            return _translation(function, plain).result.signature.return_type

        return returned

    def call(context: Any, builder: Any, signature: Any, values: Sequence[Any]) -> Any:
        callee = _translation(function, tuple(map(types.unliteral, signature.args)))
        _translating[-1].texts |= callee.texts
        return callee.call(context, builder, values)

    extending.lower_builtin(function, types.VarArg(types.Any))(call)


def _type(kind: Any) -> Any:
    if isinstance(kind, tuple):
        return types.BaseTuple.from_types([_type(field) for field in kind[1]], kind[0])
    if isinstance(kind, int):
        return Packed(kind)
    return {bool: types.boolean, float: types.float64}.get(kind, types.int64)


def _word(builder: Any, address: Any, number: int) -> Any:
    """Of those that start at an address."""
    return builder.load(builder.gep(builder.inttoptr(address, WORD.as_pointer()), [WORD(number)]))


def _value(builder: Any, kind: Any, slots: Iterator[Any]) -> Any:
    """An argument as Numba holds it, from the next slots."""
    context = _context()
    if isinstance(kind, tuple):
        fields = [_value(builder, field, slots) for field in kind[1]]
        return context.make_tuple(builder, _type(kind), fields)
    if isinstance(kind, str):
        return WORD(int(kind))
    slot = next(slots)
    if not isinstance(kind, int):
        number = builder.bitcast(slot, ir.DoubleType()) if kind is float else slot
        return builder.trunc(number, ir.IntType(1)) if kind is bool else number
    sizes = _word(builder, slot, SHAPE)
    data = builder.inttoptr(_word(builder, slot, DATA), ir.DoubleType().as_pointer())
    return packed(context, builder, data, [_word(builder, sizes, axis) for axis in range(kind)])


def _entry(translation: _Translation, kinds: Kinds) -> str:
    """A function in the manner of C, which calls the kernel with what its slots hold."""
    module = _context().create_module("entry")
    entry = ir.Function(module, ir.FunctionType(WORD, [WORD]), machine.ENTRY)
    builder = ir.IRBuilder(entry.append_basic_block())
    slots = (_word(builder, entry.args[0], number) for number in itertools.count())
    count = translation.call(_context(), builder, [_value(builder, kind, slots) for kind in kinds])
    builder.ret(count if count.type == WORD else WORD(0))
    return str(module)


@contextmanager
def _without_collector() -> Iterator[None]:
    """Its searches of Numba's many objects would take a quarter of the time."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


def object_code(function: Function, kinds: Kinds, routines: Sequence[Function]) -> bytes:
    """Of a kernel for these kinds of argument."""
    from numba.core.compiler_lock import global_compiler_lock

    with global_compiler_lock, _without_collector():
        for routine in (_larger, _smaller, *routines):
            _declare(routine)
        translation = _translation(function, tuple(map(_type, kinds)))
        return machine.optimised([_entry(translation, kinds), *reversed(translation.texts)])


@functools.cache
def _register(routine: Function) -> None:
    extending.register_jitable(error_model="numpy", fastmath=_FAST_MATH)(routine)


def just_in_time(function: Function, routines: Sequence[Function]) -> Function:
    """The kernel by Numba's public ways alone, which take several times as long."""
    for routine in routines:
        _register(routine)
    compiled: Function = numba.njit(error_model="numpy", fastmath=_FAST_MATH)(function)
    return compiled
