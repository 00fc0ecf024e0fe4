"""LLVM's part in a kernel: from its intermediate text to this processor's code, and into memory."""

import functools
from contextlib import suppress
from typing import Any

ENTRY = "axifv_entry"
_FROM_C = ("sqrt", "exp", "expm1", "pow", "memcpy", "memmove", "memset")  # all that a kernel calls
_engines: list[Any] = []  # Each owns the code that it has loaded.


@functools.cache
def _llvm() -> Any:
    import llvmlite.binding as llvm

    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    return llvm


@functools.cache
def _processor() -> tuple[str, str]:
    features = ""
    with suppress(RuntimeError):
        features = _llvm().get_host_cpu_features().flatten()
    return _llvm().get_host_cpu_name(), features


def description() -> str:
    """What must be the same for code to run again. A cache may be shared between machines."""
    return f"{_llvm().get_process_triple()} {_processor()} {_llvm().llvm_version_info}"


def _target() -> Any:
    """With all that the processor can do. Tuning for its make only unrolls loops, at some cost."""
    name, features = _processor()
    target = _llvm().Target.from_triple(_llvm().get_process_triple())
    reloc = {"x86": "static", "ppc": "pic"}.get(target.name[:3], "default")
    make = "generic" if features else name
    return target.create_target_machine(make, features, opt=2, reloc=reloc, jit=True)


def optimised(texts: list[str]) -> bytes:
    """The object code of these modules, callers first, without what the `ENTRY` does not need."""
    llvm, target = _llvm(), _target()
    module, *others = map(llvm.parse_assembly, texts)
    for other in others:
        module.link_in(other)
    for value in (*module.functions, *module.global_variables):
        if not value.is_declaration and value.name != ENTRY:
            value.linkage = "internal"
    module.verify()
    tuning = llvm.create_pipeline_tuning_options(speed_level=2)
    tuning.loop_vectorization = True
    tuning.loop_interleaving = tuning.slp_vectorization = False  # Slow to compile, for no gain.
    builder = llvm.create_pass_builder(target, tuning)
    builder.getModulePassManager().run(module, builder)
    for value in (*module.functions, *module.global_variables):
        if value.is_declaration and not (value.name in _FROM_C or value.name.startswith("llvm.")):
            raise RuntimeError(f"a kernel needs {value.name}")
    return bytes(target.emit_object(module))


def load(code: bytes) -> int:
    """The address of the code's `ENTRY`."""
    llvm = _llvm()
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), _target())
    # LLVM ends the process over a name that it cannot find.
    if missing := [name for name in _FROM_C if not llvm.address_of_symbol(name)]:
        raise RuntimeError(f"this process has no {missing[0]}")
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    _engines.append(engine)
    return int(engine.get_function_address(ENTRY))
