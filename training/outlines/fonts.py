"""The fonts that the outline models may see. Run alone, it lists their Debian packages.

All others stay fair tests. Never add a sample font, a font of the tuner, or a font that `docs/quality.md` measures.
"""

from __future__ import annotations

from families import Family

ANY = ("*.otf", "*.ttf")
OTHER_SCRIPTS = ("Hebrew", "Thai", "Armenian", "Georgian", "Devanagari", "Arabic", "Symbols", "Math")

# Revivals are mostly of book faces, so those count most.
FAMILIES = (
    Family("fonts-noto-core", ("NotoSerif-*.ttf", "NotoSerifDisplay-*.ttf"), 5),
    Family("fonts-noto-core", ("NotoSans-*.ttf",), 2),
    Family("fonts-noto-core", tuple(f"NotoS*{script}-*.ttf" for script in OTHER_SCRIPTS), 3),
    Family("fonts-noto-cjk", ("*.ttc",), 1.5, ideographs=True),
    Family("fonts-noto-cjk", ("NotoSerifCJK-*.ttc",), 2),
    Family("fonts-ipafont-mincho", ("ipam.ttf",), 1, ideographs=True),
    Family("fonts-ipafont-mincho", ("ipamp.ttf",), 1),
    Family("fonts-motoya-l-maruberi", ANY, 1),
    Family("fonts-adf-accanthis", ANY, 3),
    Family("fonts-adf-baskervald", ANY, 3),
    Family("fonts-adf-berenis", ANY, 3),
    Family("fonts-adf-gillius", ANY, 2),
    Family("fonts-adf-ikarius", ANY, 1),
    Family("fonts-adf-mekanus", ANY, 1),
    Family("fonts-adf-romande", ANY, 2),
    Family("fonts-adf-tribun", ANY, 4),
    Family("fonts-adf-universalis", ANY, 2),
    Family("fonts-adf-verana", ANY, 1),
    Family("fonts-arapey", ANY, 1),
    Family("fonts-cabin", ANY, 2),
    Family("fonts-cantarell", ANY, 1),
    Family("fonts-clear-sans", ANY, 2),
    Family("fonts-comfortaa", ANY, 1.5),
    Family("fonts-comic-neue", ANY, 1.5),
    Family("fonts-courier-prime", ANY, 2),
    Family("fonts-dancingscript", ANY, 0.5),
    Family("fonts-elstob", ANY, 3),
    Family("fonts-firacode", ANY, 1),
    Family("fonts-gfs-artemisia", ANY, 2),
    Family("fonts-gfs-didot", ANY, 3),
    Family("fonts-gfs-neohellenic", ANY, 1),
    Family("fonts-go", ANY, 2),
    Family("fonts-goudybookletter", ANY, 0.5),
    Family("fonts-inter", ("Inter-*.otf",), 3),
    Family("fonts-jetbrains-mono", ANY, 1),
    Family("fonts-junicode", ANY, 3),
    Family("fonts-jura", ANY, 1),
    Family("fonts-league-spartan", ANY, 1),
    Family("fonts-linuxlibertine", ("LinLibertine_R*.otf", "LinBiolinum_R*.otf"), 4),
    Family("fonts-lobstertwo", ANY, 0.5),
    Family("fonts-manrope", ANY, 1),
    Family("fonts-play", ("*.otf",), 0.5),
    Family("fonts-roboto-slab", ANY, 2),
    Family("fonts-roboto-unhinted", ANY, 3),
    Family("fonts-sora", ANY, 1),
    Family("fonts-vollkorn", ANY, 2),
    Family("fonts-yanone-kaffeesatz", ANY, 1),
    Family("fonts-yrsa-rasa", ("Yrsa-*.ttf",), 3),
)

if __name__ == "__main__":
    print(*sorted({family.package for family in FAMILIES}))
