"""The third stage: the demand, shift types, weights or plan that a table stands for.

Code belongs here if it turns cells into the terms of `problems.msd.model`: days in order, minutes
and workers. So does the choice among a workbook's sheets, which rests on what each one means.
"""
