# The tree of the words of up to $1 letters a and b, without bb, under the line protocol.
while read -r w; do
    if [ ${#w} -ge $1 ]; then echo; else case $w in *b) echo ${w}a;; *) printf '%s\t%s\n' ${w}a ${w}b;; esac; fi
done
