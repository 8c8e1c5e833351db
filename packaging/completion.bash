# shellcheck shell=bash
# Completes commands, flags and their choices from jetfeed's own help; otherwise, file names.
_jetfeed() {
    local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]} words=
    if [ "$COMP_CWORD" = 1 ]; then
        words="--help --version $("$1" --help | sed -n 's/^  \([a-z]*\)  .*/\1/p')"
    elif [[ $current == -* ]]; then
        words="--help $("$1" "${COMP_WORDS[1]}" --help 2>/dev/null | sed -n 's/^  \(-o, \)\?\(--[a-z-]*\).*/\2/p')"
    elif [[ $previous =~ ^--[a-z-]+$ ]]; then
        words=$("$1" "${COMP_WORDS[1]}" --help 2>/dev/null | sed -n "s/^  $previous \([a-z|]*\)$/\1/p" | tr '|' ' ')
    fi
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}
complete -o default -F _jetfeed jetfeed
