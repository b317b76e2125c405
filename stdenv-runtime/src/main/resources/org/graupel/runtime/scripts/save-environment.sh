# shellcheck shell=bash disable=SC1090,SC1091
# Runs a derivation's setup, and writes the variables and functions that result to the file $1, as
# Bash. What belongs to Bash itself or to the user's session is left out.

_g_file=$1
set --
set -e
if [[ -e ${NIX_ATTRS_SH_FILE-} ]]; then source "$NIX_ATTRS_SH_FILE"; fi
export IN_NIX_SHELL=impure dontAddDisableDepTrack=1
if [[ -n ${stdenv-} ]]; then source "$stdenv/setup"; fi
set +eu

{
  # A minimal Bash has no compgen.
  for _g_letter in {A..Z} {a..z} _; do
    eval "_g_names=(\"\${!$_g_letter@}\")"
    # shellcheck disable=SC2154
    for _g_name in "${_g_names[@]}"; do
      case $_g_name in
        _ | _g_* | BASH | BASH_* | BASHOPTS | BASHPID | COMP_* | DIRSTACK | EPOCHREALTIME | EPOCHSECONDS) ;;
        EUID | FUNCNAME | GROUPS | HISTCMD | HOSTNAME | LINENO | OLDPWD | PIPESTATUS | PPID | PWD) ;;
        RANDOM | SECONDS | SHELLOPTS | SHLVL | SRANDOM | UID) ;;
        HOME | NIX_BUILD_TOP | NIX_ENFORCE_PURITY | NIX_LOG_FD | NIX_REMOTE | SSL_CERT_FILE) ;;
        TEMP | TEMPDIR | TERM | TMP | TMPDIR | TZ) ;;
        *) declare -p "$_g_name" ;;
      esac
    done
  done
  # That leaves out arrays which are declared and still empty.
  declare -p | while IFS= read -r _g_name; do
    if [[ $_g_name =~ ^declare\ -[aA]\ [[:alnum:]_]+$ && $_g_name != *\ FUNCNAME ]]; then echo "$_g_name"; fi
  done
  declare -f
} >"$_g_file"
