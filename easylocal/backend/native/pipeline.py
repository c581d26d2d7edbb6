"""numba's pipeline, changed to put a whole program into one LLVM module and optimize it once.

By itself numba optimizes and assembles each function, and again inside each of its callers.
"""

from types import FunctionType
from typing import Any

import llvmlite.binding as llvm
from numba.core import compiler, inline_closurecall
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler_machinery import register_pass
from numba.core.registry import cpu_target
from numba.core.typed_passes import NativeLowering
from numba.core.untyped_passes import InlineClosureLikes

from easylocal.backend.native.lowering import Lowering

__all__ = ["Library", "compile_function"]


class Library(JITCodeLibrary):
    """The module of one program. Only the functions of its entry are visible from outside."""

    def __init__(self, key: str) -> None:
        super().__init__(cpu_target.target_context.codegen(), key)
        self.enable_object_caching()

    def add_linking_library(self, library: Any) -> None:
        if library is not self:
            super().add_linking_library(library)

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout
        self._tidy(module, llvm.create_new_module_pass_manager())

    def _optimize_final_module(self) -> None:
        for function in self._final_module.functions:
            is_ours = function.linkage == llvm.Linkage.external and not function.is_declaration
            if is_ours and self.name not in function.name:
                function.linkage = llvm.Linkage.internal
        inlining = llvm.create_new_module_pass_manager()
        inlining.add_global_dead_code_eliminate_pass()
        inlining.add_always_inliner_pass()
        self._tidy(self._final_module, inlining)
        builder = self._codegen._pass_builder(opt=2)  # level 3 takes longer, and gains nothing
        passes = builder.getModulePassManager()
        passes.add_refprune_pass()
        passes.run(self._final_module, builder)

    def _tidy(self, module: Any, passes: Any) -> None:
        """Run `passes`, clean up, and drop the reference counting of Python's arrays."""
        passes.add_sroa_pass()
        passes.add_simplify_cfg_pass()
        passes.add_instruction_combine_pass()
        passes.add_refprune_pass()
        passes.run(module, self._codegen._pass_builder())


@register_pass(mutates_CFG=True, analysis_only=False)
class _LoweringPass(NativeLowering):
    _name = "easylocal_lowering"

    @property
    def lowering_class(self) -> type:
        return Lowering


@register_pass(mutates_CFG=True, analysis_only=False)
class _ClosurePass(InlineClosureLikes):
    """numba's pass without its rewriting of np.array(a_list), which loses items of some lists."""

    _name = "easylocal_closures"

    def run_pass(self, state: Any) -> Any:
        inline_closurecall.enable_inline_arraycall = False
        try:
            return super().run_pass(state)
        finally:
            inline_closurecall.enable_inline_arraycall = True


_OUR_PASSES = {NativeLowering: _LoweringPass, InlineClosureLikes: _ClosurePass}


class _Pipeline(compiler.CompilerBase):
    def define_pipelines(self) -> list[Any]:
        passes = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        passes.passes = [(_OUR_PASSES.get(step, step), text) for step, text in passes.passes]
        passes.finalize()
        return [passes]


def compile_function(
    function: FunctionType, arguments: tuple[Any, ...], library: Library, *, is_entry: bool = False
) -> Any:
    """Add `function` to `library`. The entry comes last, and turns it all into machine code."""
    flags = compiler.Flags()
    flags.nrt = flags.boundscheck = flags.no_cfunc_wrapper = True
    flags.no_compile = flags.no_cpython_wrapper = not is_entry
    flags.release_gil = is_entry
    contexts = cpu_target.typing_context, cpu_target.target_context
    return compiler.compile_extra(
        *contexts, function, arguments, None, flags, {}, library, _Pipeline
    )
