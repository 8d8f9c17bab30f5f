# shellcheck shell=bash
# Completion for aifv. The flags come from its --help, so they cannot fall behind.

_aifv() {
    local word=${COMP_WORDS[COMP_CWORD]} flag='' values='' name
    # Bash splits a word at "=".
    if [[ $word == = ]]; then
        flag=${COMP_WORDS[COMP_CWORD - 1]} word=''
    elif [[ ${COMP_WORDS[COMP_CWORD - 1]} == = ]]; then
        flag=${COMP_WORDS[COMP_CWORD - 2]}
    fi

    COMPREPLY=()
    case $flag in
    --model) values='automatic log lz bytes' ;;
    --flush) values='line 200ms 1s' ;;
    --append | --match-file | --train | --dictionary) ;;
    '') [[ $word == -* ]] && values=$("$1" --help | sed -nE 's/^ +(-., )?(--[a-z-]+=?).*/\2/p') ;;
    *) return ;;
    esac
    if [[ -n $values ]]; then
        for name in $values; do
            [[ $name == "$word"* ]] && COMPREPLY+=("$name")
        done
        [[ ${COMPREPLY[0]-} == *= ]] && compopt -o nospace 2>/dev/null
        return 0
    fi

    # Readline itself knows best how to quote and expand the names of files.
    local reads=' (-[a-z0-9]*[dlt][a-z0-9]*|--decompress|--uncompress|--list|--test|--inspect) '
    if [[ -z $flag && ${COMP_WORDS[COMP_CWORD - 1]} != -D && " ${COMP_WORDS[*]} " =~ $reads ]]; then
        mapfile -t COMPREPLY < <(compgen -f -X '!*.aifv' -- "$word")
        ((${#COMPREPLY[@]} > 0)) && compopt -o filenames -o plusdirs 2>/dev/null
    fi
    compopt -o default 2>/dev/null
    return 0
}

complete -F _aifv aifv
