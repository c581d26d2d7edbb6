"""Working on a user's objects without knowing their classes: copy, compare, fingerprint, encode.

`inspection` says what an object consists of, and `walk` goes through all that it holds.
"""

from easylocal.objects.comparing import difference
from easylocal.objects.copying import clone
from easylocal.objects.declared import stored
from easylocal.objects.text import state_text

__all__ = ["clone", "difference", "state_text", "stored"]
