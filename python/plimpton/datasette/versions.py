"""The versions of Datasette that the plugin works on."""

import re

#: Before it, the pre-releases of 1.0 changed how permissions are checked, and none is tested.
FIRST_ALPHA = 41


def is_known(version: str) -> bool:
    """Whether this is 0.65, or 1.0 from the alpha that is tested."""
    if alpha := re.match(r"1\.0a(\d+)", version):
        return int(alpha[1]) >= FIRST_ALPHA
    return re.match(r"(0\.65|1\.0)(?!\d)", version) is not None
