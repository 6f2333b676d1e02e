"""Writes outlines as a bare OpenType font of 1,000 units to the em."""

from __future__ import annotations

from pathlib import Path

from fontTools.fontBuilder import FontBuilder
from fontTools.pens.t2CharStringPen import T2CharStringPen
from fontTools.ttLib import TTFont

from glyphs import Contour

COPYRIGHT, LICENCE, LICENCE_ADDRESS = 0, 13, 14  # entries of the name table


def write_font(path: Path, family: str, glyphs: dict[int, list[Contour]], source: Path) -> None:
    """`glyphs` is by character. The advances, the copyright and the licence are those of the `source`."""
    font = TTFont(source)
    names = {code: f"uni{code:04X}" for code in glyphs}
    charstrings, metrics = {".notdef": T2CharStringPen(500, None).getCharString()}, {".notdef": (500, 0)}
    for code, contours in glyphs.items():
        advance = round(font["hmtx"][font.getBestCmap()[code]][0] * 1000 / font["head"].unitsPerEm)
        pen = T2CharStringPen(advance, None)
        for contour in contours:
            pen.moveTo(tuple(contour[0][0]))
            for segment in contour:
                (pen.lineTo if len(segment) == 2 else pen.curveTo)(*map(tuple, segment[1:]))
            pen.closePath()
        charstrings[names[code]] = pen.getCharString()
        metrics[names[code]] = advance, round(min((segment[0, 0] for contour in contours for segment in contour), default=0))
    builder = FontBuilder(1000, isTTF=False)
    builder.updateHead(created=font["head"].created, modified=font["head"].modified)
    builder.font.recalcTimestamp = False
    builder.setupGlyphOrder(list(charstrings))
    builder.setupCharacterMap(names)
    builder.setupCFF(family.replace(" ", ""), {}, charstrings, {})
    builder.setupHorizontalMetrics(metrics)
    builder.setupHorizontalHeader(ascent=900, descent=-250)
    notices = {entry: font["name"].getDebugName(entry) for entry in (COPYRIGHT, LICENCE, LICENCE_ADDRESS)}
    naming = {"familyName": family, "styleName": "Regular", "fullName": family, "psName": family.replace(" ", "")}
    builder.setupNameTable(naming | {entry: text for entry, text in notices.items() if text}, mac=False)
    builder.setupOS2(sTypoAscender=900, sTypoDescender=-250, usWinAscent=900, usWinDescent=250, fsType=0)
    builder.setupPost()
    builder.save(path)
