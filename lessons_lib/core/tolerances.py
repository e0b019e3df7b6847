"""The facts about floats, and the tolerances, on which several parts of the library rely.

A tolerance that belongs to one algorithm stands beside that algorithm, with its reason.
"""

import sys

# The gap between 1 and the next float.
EPSILON = sys.float_info.epsilon

# A result may miss its data by this share of their largest value. That is half a float's digits.
RESIDUAL_TOLERANCE = 1e-8

# Powers stay between 10^-250 and 10^250. Floats end at 10^308, which leaves room for the data.
SAFE_EXPONENT = 250

# A quantity is clearly apart from its rounding error if it is this many times as large.
CLEAR_GAP = 100
