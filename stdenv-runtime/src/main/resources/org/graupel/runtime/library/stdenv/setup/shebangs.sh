# shellcheck shell=bash disable=SC2154
# Points scripts at the interpreters of the build's inputs.

# _interpreter NAME SEARCH-PATH: prints the program. A standard tool is named by its place on the host.
_interpreter() {
  local _found
  _found=$(PATH=$2 type -P -- "$1") || return
  if [[ $_found == "$_standardTools"/* && -L $_found ]]; then
    readlink "$_found"
  else
    echo "$_found"
  fi
}

# _patchShebang FILE SEARCH-PATH UPDATE
_patchShebang() {
  local _line _old _rest _new _launcher='' _copy _mode
  IFS='' read -r _line <"$1" || true
  read -r _old _rest <<<"${_line:2}"
  if [[ -z $3 && $_old == "${NIX_STORE:-/nix/store}"/* ]]; then
    return
  fi
  if [[ $_old == */env ]]; then
    if [[ $_rest == -S* ]]; then
      _launcher="$_old -S " _rest=${_rest#-S}
    fi
    read -r _old _rest <<<"$_rest"
    if [[ $_old == -* || $_old == *=* ]]; then
      _fail "$1: cannot patch the line '$_line'; set 'dontPatchShebangs' to keep it" || return
    fi
  fi
  _new=$(_interpreter "${_old##*/}" "$2") || return 0
  _new="#!$_launcher$_new${_rest:+ $_rest}"
  [[ $_new != "$_line" ]] || return 0
  echo "$1: interpreter directive changed from \"$_line\" to \"$_new\""
  # The file keeps its links and mode, and its time too, lest make rebuild what depends on it.
  _copy=$(mktemp) _mode=$(stat -c %a "$1")
  cp -p "$1" "$_copy"
  chmod u+w "$1"
  { printf '%s\n' "$_new" && tail -n +2 "$_copy"; } >"$1"
  touch -r "$_copy" "$1"
  chmod "$_mode" "$1"
  rm -f "$_copy"
}

# patchShebangs [--build | --host] [--update] [--] PATH...: patches the executable scripts there.
patchShebangs() {
  local _search=$PATH _update='' _script
  local -a _scripts
  while [[ ${1-} == --* ]]; do
    case $1 in
      --build) _search=$PATH ;;
      --host) _search=${HOST_PATH-} ;;
      --update) _update=1 ;;
      --) shift && break ;;
      *) _fail "patchShebangs: unknown option '$1'" || return ;;
    esac
    shift
  done
  (($# > 0)) || return 0
  mapfile -d '' _scripts < <(find "$@" -type f -perm -u+x -print0)
  for _script in "${_scripts[@]}"; do
    if isScript "$_script"; then
      _patchShebang "$_script" "$_search" "$_update"
    fi
  done
}
