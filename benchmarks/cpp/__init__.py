"""easylocal beside hand-written C++ loops and simanneal."""
