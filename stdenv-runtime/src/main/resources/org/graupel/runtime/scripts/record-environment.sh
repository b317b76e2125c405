# shellcheck shell=bash disable=SC1090,SC1091,SC2154
# Runs a derivation's setup, and writes the variables and functions that result to the file $1. Each
# is a kind, a name, a count and that many values, all ended by NUL. What changes from one run of
# Bash to the next is left out.

_g_file=$1
set --
set -e
if [[ -e ${NIX_ATTRS_SH_FILE-} ]]; then source "$NIX_ATTRS_SH_FILE"; fi
export IN_NIX_SHELL=impure dontAddDisableDepTrack=1
if [[ -n ${stdenv-} ]]; then source "$stdenv/setup"; fi
set +eu

_g_record() {
  local -n _g_value=$2
  local _g_key
  case $1 in
    *n*) ;;
    *a*) printf '%s\0' array "$2" "${#_g_value[@]}" "${_g_value[@]}" ;;
    *A*)
      printf '%s\0' associative "$2" $((2 * ${#_g_value[@]}))
      for _g_key in "${!_g_value[@]}"; do printf '%s\0' "$_g_key" "${_g_value[$_g_key]}"; done
      ;;
    *x*) printf '%s\0' exported "$2" 1 "$_g_value" ;;
    *) printf '%s\0' var "$2" 1 "$_g_value" ;;
  esac
}

{
  # A minimal Bash has no compgen. An older one prints values over several lines, which are skipped.
  while IFS=' =' read -r _g_word _g_flags _g_name _; do
    if [[ $_g_word != declare || ! $_g_name =~ ^[A-Za-z_][A-Za-z0-9_]*$ ]] || ! declare -p "$_g_name" &>/dev/null; then continue; fi
    case $_g_name in
      _ | _g_* | BASH | BASH_* | BASHOPTS | BASHPID | COMP_* | DIRSTACK | EPOCHREALTIME | EPOCHSECONDS) ;;
      EUID | FUNCNAME | GROUPS | HISTCMD | HOSTNAME | IFS | LINENO | OLDPWD | PIPESTATUS | PPID | PWD) ;;
      RANDOM | SECONDS | SHELLOPTS | SHLVL | SRANDOM | UID) ;;
      *) _g_record "$_g_flags" "$_g_name" ;;
    esac
  done <<<"$(declare -p)"
  unset -f _g_record
  while IFS=' ' read -r _ _ _g_name; do
    [[ -z $_g_name ]] || printf '%s\0' function "$_g_name" 1 "$(declare -f "$_g_name")"
  done <<<"$(declare -F)"
} >"$_g_file"
