"""The fonts that the model may see. Run alone, it lists their Debian packages.

All others stay fair tests. Never add Caladea: the held figures of pixels are measured on it.
"""

from __future__ import annotations

from families import Family

OTHER_SCRIPTS = ("Hebrew", "Thai", "Armenian", "Georgian", "Devanagari", "Arabic", "Symbols", "Math")

# Screen fonts are mostly sans and monospaced, so those count most.
FAMILIES = (
    Family("fonts-noto-core", ("NotoSans-*.ttf",), 6),
    Family("fonts-noto-core", ("NotoSerif-*.ttf",), 8),
    Family("fonts-noto-core", tuple(f"NotoSans{script}-*.ttf" for script in OTHER_SCRIPTS), 3),
    Family("fonts-noto-mono", ("*.ttf",), 5),
    Family("fonts-noto-cjk", ("NotoSansCJK-*.ttc",), 4, ideographs=True),
    Family("fonts-noto-cjk", ("NotoSerifCJK-*.ttc",), 2, ideographs=True),
    Family("fonts-noto-cjk", ("*.ttc",), 5),
    Family("fonts-dejavu-core", ("DejaVuSans.ttf", "DejaVuSans-Bold.ttf", "DejaVuSansMono*.ttf"), 11),
    Family("fonts-dejavu-core", ("DejaVuSerif*.ttf",), 6),
    Family("fonts-dejavu-extra", ("DejaVuS*.ttf",), 5),
    Family(
        "fonts-roboto-unhinted", ("Roboto*-Regular.ttf", "Roboto*-Bold.ttf", "Roboto*-Medium.ttf", "Roboto*-Light.ttf"), 9
    ),
    Family("fonts-roboto-unhinted", ("Roboto-*Italic.ttf",), 2),
    Family("fonts-roboto-slab", ("*.otf", "*.ttf"), 4),
    Family("fonts-inter", ("Inter-Regular.otf", "Inter-Light.otf", "Inter-Medium.otf", "Inter-*Bold.otf"), 9),
    Family("fonts-inter", ("Inter-*Italic.otf",), 1),
    Family("fonts-lmodern", ("lmroman[6-9]-*.otf", "lmroman10-*.otf", "lmromandemi10-*.otf"), 8),
    Family("fonts-lmodern", ("lmsans10-*.otf", "lmsansquot8-*.otf"), 3),
    Family("fonts-lmodern", ("lmmono10-*.otf", "lmmonolt10-*.otf"), 4),
    Family("fonts-sil-gentiumplus", ("Gentium*.ttf",), 3),
    Family("fonts-ebgaramond", ("EBGaramond08-*.otf", "EBGaramond12-Regular.otf", "EBGaramond12-Italic.otf"), 2),
    Family("fonts-firacode", ("*.ttf",), 4),
)

# For the slanted model, beside obliques of the fonts above.
ITALICS = (
    Family("fonts-noto-core", ("NotoSerif-*Italic.ttf",), 4),
    Family("fonts-noto-core", ("NotoSans-*Italic.ttf",), 2),
    Family("fonts-lmodern", ("lmroman*italic.otf", "lmromanslant10-*.otf"), 5),
    Family("fonts-adf-baskervald", ("*Italic.otf",), 3),
    Family("fonts-adf-tribun", ("*Italic.otf",), 4),
    Family("fonts-linuxlibertine", ("LinLibertine_R*I.otf",), 3),
    Family("fonts-vollkorn", ("*Italic*.*tf",), 2),
    Family("fonts-sil-gentiumplus", ("Gentium*Italic.ttf",), 2),
)

if __name__ == "__main__":
    print(*sorted({family.package for family in FAMILIES + ITALICS}))
