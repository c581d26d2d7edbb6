"""Machine code: making it with LLVM, keeping it, and calling it. Only this imports llvmlite."""
