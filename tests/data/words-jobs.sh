# The tree of words-lines.sh under the job protocol. The longest words are the results, and a job sleeps for $2 seconds.
visit() {
    if [ $nodes -ge $budget ]; then printf 'rest\t%s\t%s\n' $2 $1; return; fi
    nodes=$((nodes + 1)); [ $2 -gt $height ] && height=$2
    if [ ${#1} -ge $length ]; then
        leaves=$((leaves + 1)); printf 'result\t%s\ncount\tletters\t%s\n' $1 $length; return
    fi
    visit ${1}a $(($2 + 1))
    case $1 in *b) ;; *) visit ${1}b $(($2 + 1));; esac
}
length=$1
echo gwalk jobs 1
while read -r budget node; do
    [ -n "$budget" ] || continue
    [ -z "$2" ] || sleep $2
    nodes=0 leaves=0 height=0
    visit "$node" 0
    printf 'done\t%s\t%s\t%s\n' $nodes $leaves $height
done
