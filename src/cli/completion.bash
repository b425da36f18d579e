# Bash completion for triwarp. The build appends the lists of commands and options.
# shellcheck shell=bash disable=SC2154

_triwarp_choices() {
    case $1 in
    -t_srs | -s_srs | -te_srs)
        "$2" list -json 2>/dev/null | sed -n 's/.*"name": "\([a-z]*:[^"]*\)".*/\1/p'
        ;;
    -r) echo near bilinear cubic cubicspline lanczos average rms mode max min med q1 q3 sum ;;
    -extent) echo data triangle outline ;;
    -edges) echo linear geodesic rhumb ;;
    -contours) echo omega scale distance ;;
    -criterion) echo airy airy_modified airy_kavrayskiy ;;
    -paper) echo A0 A1 A2 A3 A4 A5 A6 letter legal tabloid ;;
    make) echo outline graticule triangle tissot ;;
    esac
}

_triwarp() {
    local last=$COMP_CWORD word=${COMP_WORDS[COMP_CWORD]} prefix='' command='' choices
    # Bash breaks a preset such as mattri:africa at its colon.
    if [[ $word == : ]]; then
        word='' prefix=${COMP_WORDS[last - 1]}: last=$((last - 1))
    elif [[ ${COMP_WORDS[last - 1]} == : ]]; then
        prefix=${COMP_WORDS[last - 2]}: last=$((last - 2))
    fi
    [[ "$_triwarp_commands " == *" ${COMP_WORDS[1]} "* ]] && ((last > 1)) && command=${COMP_WORDS[1]}

    if [[ $word == -* ]]; then
        choices=$(_triwarp_options "$command")
    elif ((last == 1)); then
        choices=$_triwarp_commands
    else
        choices=$(_triwarp_choices "${COMP_WORDS[last - 1]}" "${COMP_WORDS[0]}")
    fi
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$prefix$word")
    COMPREPLY=("${COMPREPLY[@]#"$prefix"}")
}

complete -o default -F _triwarp triwarp
