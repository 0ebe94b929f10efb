"""Put the module, the scripts, the styles and the licences into one page. web/build runs this."""

import base64
import gzip
import hashlib
import html
import sys
from pathlib import Path
from string import Template

import notices

WEB = Path("web")

#: Mail takes a file of this size.
MOST_BYTES = 4_000_000

INTRODUCTION = """\
Other people's work in plimpton

The WebAssembly module in this file is compiled from the Rust crates listed below. After the list
come their licences and notices, each under the names of the files that hold it.

It also holds parts of Rust's standard library (https://rust-lang.org), which is copyright The Rust
Project Contributors and is licensed under MIT OR Apache-2.0.
"""


def read(*paths: Path) -> str:
    """The text of the files, one after another."""
    return "\n".join(path.read_text(encoding="utf-8") for path in paths)


def script(*paths: Path) -> str:
    """The same, as it can stand within a script element."""
    text = read(*paths)
    if "</script" in text.lower() or "<!--" in text:
        raise SystemExit(f"one of {paths} has text that would end its script element")
    return text


def page(bound: Path) -> str:
    """The whole file, from what wasm-bindgen left in a folder."""
    module = gzip.compress((bound / "engine_bg.wasm").read_bytes(), mtime=0)
    main = script(WEB / "engine.js", WEB / "page.js")
    crates = "--package plimpton-web --target wasm32-unknown-unknown --edges no-proc-macro"
    licences = read(Path("LICENSE-MIT")) + "\n\n" + notices.gather(INTRODUCTION, crates)
    return Template(read(WEB / "page.html")).substitute(
        style=read(Path("templates/pages/pages.css"), WEB / "page.css"),
        licences=html.escape(licences),
        module=base64.b64encode(module).decode(),
        worker=script(bound / "engine.js", WEB / "worker.js"),
        script=main,
        script_hash=base64.b64encode(hashlib.sha256(main.encode()).digest()).decode(),
    )


def main(bound: str, output: str) -> None:
    """Write the file, unless it is too large."""
    content = page(Path(bound)).encode()
    if len(content) >= MOST_BYTES:
        raise SystemExit(f"the page has {len(content):,} bytes, and must have under {MOST_BYTES:,}")
    Path(output).write_bytes(content)
    print(f"Wrote {output}, of {len(content) / 1e6:.1f} MB. Open it in a web browser.")


if __name__ == "__main__":
    main(*sys.argv[1:])
