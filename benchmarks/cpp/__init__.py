"""easylocal beside a hand-written C++ loop and simanneal, on one problem."""
