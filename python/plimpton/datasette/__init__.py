"""The Datasette plugin: a search page, and a page for every triple.

Every Datasette beside this package loads this module, whether or not its owner wants the pages.
So on a version that it does not know, it imports nothing more and has no hooks.
"""

import datasette

from .versions import is_known

if is_known(getattr(datasette, "__version__", "")):
    from .hooks import *  # noqa: F403
