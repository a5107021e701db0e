#!/bin/bash
# Sets gwalk's TikZ figures, captions and tables with pdflatex, and fails on any error, missing character or lost text.
# It leaves the document as target/latex/paper.pdf, to be looked at. As root on Debian it installs what it needs.
set -euo pipefail
cd "$(dirname "$0")/.."

if ! command -v pdftotext >/dev/null || ! kpsewhich tikz.sty booktabs.sty >/dev/null 2>&1; then
    apt-get update -qq
    apt-get install -y -qq --no-install-recommends texlive-latex-base texlive-latex-recommended texlive-pictures poppler-utils
fi
[ -n "${GWALK:-}" ] || cargo build --release --quiet
gwalk=${GWALK:-$PWD/target/release/gwalk}
data=$PWD/data
mkdir -p target/latex
cd target/latex

body=
for name in restarts lemma1 theorem1 distribution heavy-tails sizes trees envelope excursion efficiency; do
    "$gwalk" plot -q "$data/$name.csv" --width 160mm --out $name.tikz --caption $name.tex
    body+="\\begin{figure}[p]\\input{$name.tikz}\\caption{\\protect\\input{$name.tex}}\\end{figure}"$'\n'
done
own='50% of $x_1^2$ & #{a} \input <b> ~ α--β'
"$gwalk" plot -q "$data/restarts.csv" --width 160mm --panel b --title "$own" --legend right --notes --out own.tikz
"$gwalk" sweep -q --law catalan,pmf:3,1,0,2 -n 1e6 -b 50,5000 --seed 1 --out sweep.tex \
    --select law,n,budget,restarts,mu,expected,exact_mean,exact_sd,exact_z
"$gwalk" theory -q --law poisson -b 10,1e9 --out theory.tex
"$gwalk" sizes -q --law poisson --max 3 --out size-table.tex
"$gwalk" validate -q lemma1 --law catalan --replicates 1e4 --seed 1 --checks checks.tex >/dev/null 2>&1
"$gwalk" sweep -q --law catalan,harmonic:10 -n 1e9 -b 50,5000 --seed 1 --out wide.tex
"$gwalk" schedule -q --law poisson -n 1e6 -b 50,n/100 --workers 4,64 --restart-cost 10 --seed 1 --out wider.tex

cat >paper.tex <<END
\\documentclass{article}
\\usepackage[a4paper,margin=24mm]{geometry}
\\usepackage{tikz,booktabs}
\\setlength{\\parindent}{0pt}\\setlength{\\parskip}{4mm}
\\tracinglostchars=3
\\begin{document}
\\input{own.tikz}\\par\\input{sweep}\\par\\input{theory}\\par\\input{size-table}\\par\\input{checks}
\\par{\\hsize=345pt \\input{wide}\\par\\input{wider}\\par\\input{theory}\\par\\input{checks}\\par}
$body
\\end{document}
END
pdflatex -interaction=nonstopmode -halt-on-error paper.tex >pdflatex.out || { tail -n 20 pdflatex.out; exit 1; }
grep 'Overfull .hbox' paper.log && exit 1
text=$(pdftotext paper.pdf -)
for words in '50% of $x' '& #{a} \input <b>' 'harmonic:40' 'pmf:3,1,0,2' 'exact standard deviations'; do
    [[ $text == *"$words"* ]] || { echo "the document lacks: $words" >&2; exit 1; }
done
echo "$PWD/paper.pdf is set"
