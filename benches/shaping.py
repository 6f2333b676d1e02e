"""Prints the table of docs/layout.md: python benches/shaping.py GLYPHFIT UFO...

Builds each UFO with fontmake and with glyphfit, and shapes the same runs with both fonts. The exit status is 1 if any
run differs. It needs fontmake and uharfbuzz.
"""

import random
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import ufoLib2
import uharfbuzz as hb
from fontTools import unicodedata
from fontTools.ttLib import TTFont
from fontTools.ttLib.tables._c_m_a_p import CmapSubtable

# Every glyph gets a private use character from here on, so that unencoded ones can be shaped.
PRIVATE = 0x100000
# Random words for each script and language, and their lengths. They bring in the script's own shaper.
WORDS = 2000
WORD_LENGTHS = range(2, 7)
# Runs are shaped this many at a time, which is far quicker than one by one.
BATCH = 500
# At most so many differences are printed for a font.
MOST_SHOWN = 5


@dataclass(frozen=True)
class System:
    """A script by its Unicode code, and a language by its OpenType tag."""

    script: str
    language: str = "dflt"


@dataclass
class Tally:
    pairs: int = 0
    attachments: int = 0
    words: int = 0
    differences: list[str] = field(default_factory=list)


class Shaper:
    """A built font, in which each glyph has a private character. Both builds must have the same order of glyphs."""

    def __init__(self, path: Path) -> None:
        font = TTFont(path)
        self.characters: dict[int, str] = font.getBestCmap() or {}
        self.systems = set(systems(font))
        self.features = {str(record.FeatureTag) for table in layout(font) for record in table.FeatureList.FeatureRecord}
        cmap = CmapSubtable.newSubtable(12)
        cmap.platformID, cmap.platEncID, cmap.language = 3, 10, 0
        cmap.cmap = self.characters | dict(enumerate(font.getGlyphOrder(), PRIVATE))
        font["cmap"].tables = [cmap]
        font.save(path)
        self.font = hb.Font(hb.Face(path.read_bytes()))

    def shape(self, text: str, system: System, features: dict[str, bool]) -> str:
        """The index, the offsets and the advance of each glyph, in HarfBuzz's notation."""
        buffer = hb.Buffer()
        buffer.add_str(text)
        buffer.script = system.script
        buffer.direction = unicodedata.script_horizontal_direction(system.script, "LTR").lower()
        if system.language != "dflt":
            buffer.set_language_from_ot_tag(system.language)
        hb.shape(self.font, buffer, features)
        return str(buffer.serialize(self.font, flags=hb.BufferSerializeFlags.NO_GLYPH_NAMES))


def layout(font: TTFont) -> list[TTFont]:
    return [font[tag].table for tag in ("GSUB", "GPOS") if tag in font and font[tag].table.FeatureList]


def systems(font: TTFont) -> Iterator[System]:
    """Those that the font declares, and the scripts of its characters."""
    for table in layout(font):
        for record in table.ScriptList.ScriptRecord:
            script = unicodedata.ot_tag_to_script(record.ScriptTag) or "Zyyy"
            yield System(script)
            yield from (System(script, str(language.LangSysTag)) for language in record.Script.LangSysRecord)
    yield from (System(unicodedata.script(chr(code))) for code in font.getBestCmap() or {})


def kerned_pairs(ufo: ufoLib2.Font, private: dict[str, str]) -> list[str]:
    def members(side: str) -> list[str]:
        return [private[name] for name in ufo.groups.get(side, [side]) if name in private]

    return sorted(
        {first + second for sides in ufo.kerning for first in members(sides[0]) for second in members(sides[1])}
    )


def attachments(ufo: ufoLib2.Font, private: dict[str, str]) -> list[str]:
    """Each mark and each entry after each glyph that has an anchor, or a component that could give it one."""
    anchors = {name: [anchor.name or "" for anchor in ufo[name].anchors] for name in private if name in ufo}
    firsts = [private[name] for name, names in anchors.items() if names or ufo[name].components]
    marks = [private[name] for name, names in anchors.items() if any(anchor.startswith("_") for anchor in names)]
    entries = [private[name] for name, names in anchors.items() if any(anchor.startswith("entry") for anchor in names)]
    return [first + second for first in firsts for second in marks + entries]


def words(characters: dict[int, str], script: str, seed: random.Random) -> list[str]:
    """Mostly the script's own characters, with some that all scripts share."""
    by_script = defaultdict(list)
    for code in sorted(characters):
        by_script[unicodedata.script(chr(code))].append(chr(code))
    native, shared = by_script[script], by_script["Zyyy"] + by_script["Zinh"]
    pools = [pool for pool in (native, native, native, shared) if pool]
    lengths = seed.choices(WORD_LENGTHS, k=WORDS if pools else 0)
    return ["".join(seed.choice(seed.choice(pools)) for _ in range(length)) for length in lengths]


def differences(fonts: list[Shaper], runs: list[str], system: System, features: dict[str, bool]) -> Iterator[str]:
    for start in range(0, len(runs), BATCH):
        batch = runs[start : start + BATCH]
        # The first private character is .notdef's, which parts the runs.
        theirs, ours = (font.shape(chr(PRIVATE).join(batch), system, features) for font in fonts)
        if theirs == ours:
            continue
        alone = ([font.shape(run, system, features) for font in fonts] for run in batch)
        found = [f"{system}: fontmake {theirs}, glyphfit {ours}" for theirs, ours in alone if theirs != ours]
        yield from found or [f"{system}: runs differ where they meet .notdef"]


def build(glyphfit: str, source: Path, folder: Path) -> list[Path]:
    theirs, ours = folder / "fontmake.otf", folder / "glyphfit.otf"
    quick = ["--keep-overlaps", "--optimize-cff", "0", "--no-production-names", "--verbose", "CRITICAL"]
    command = [sys.executable, "-m", "fontmake", "-u", str(source), "-o", "otf", "--output-path", str(theirs), *quick]
    subprocess.run(command, check=True)
    subprocess.run([glyphfit, "fit", str(source), "-o", str(ours), "--quiet"], check=True, stderr=subprocess.DEVNULL)
    return [theirs, ours]


def compare(source: Path, built: list[Path]) -> Tally:
    ufo, seed, tally = ufoLib2.Font.open(source, validate=False), random.Random(0), Tally()
    names = TTFont(built[0]).getGlyphOrder()
    if (count := len(TTFont(built[1]).getGlyphOrder())) != len(names):
        return Tally(differences=[f"fontmake has {len(names)} glyphs, and glyphfit {count}"])
    private = {name: chr(PRIVATE + index) for index, name in enumerate(names)}
    fonts = [Shaper(path) for path in built]
    pairs, attached = kerned_pairs(ufo, private), attachments(ufo, private)
    # Kerning must reach across a mark, and a mark must stack on another.
    marks = [run[1] for run in attached]
    longer = [run[0] + seed.choice(marks) + run[1] for run in pairs + attached if marks and seed.random() < 0.1]
    every_feature = dict.fromkeys((fonts[0].features | fonts[1].features) - {"aalt", "rand"}, True)
    for system in sorted(fonts[0].systems | fonts[1].systems, key=str):
        own_words = words(fonts[0].characters, system.script, seed)
        # A language takes its script's lookups, so a sample shows whether it has them.
        runs = (pairs + attached + longer)[:: 1 if system.language == "dflt" else 50]
        tally.differences += differences(fonts, runs + own_words, system, {})
        tally.differences += differences(fonts, own_words, system, every_feature)
        tally.words += len(own_words)
    tally.pairs, tally.attachments = len(pairs), len(attached)
    return tally


def main(glyphfit: str, sources: list[Path]) -> bool:
    print("| UFO | Kerned pairs | Marks and joins | Words | Runs that differ |\n|---|--:|--:|--:|--:|")
    agrees = True
    for source in sources:
        with tempfile.TemporaryDirectory() as folder:
            tally = compare(source, build(glyphfit, source, Path(folder)))
        counts = tally.pairs, tally.attachments, tally.words, len(tally.differences)
        print(f"| {source.stem} | {' | '.join(f'{count:,}' for count in counts)} |", flush=True)
        for difference in tally.differences[:MOST_SHOWN]:
            print(difference, file=sys.stderr)
        agrees &= not tally.differences
    return agrees


if __name__ == "__main__":
    sys.exit(not main(sys.argv[1], [Path(argument) for argument in sys.argv[2:]]))
