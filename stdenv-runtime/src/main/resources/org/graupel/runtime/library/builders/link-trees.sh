# shellcheck shell=bash disable=SC2154
# Merges trees by links, for symlinkJoin and buildEnv.

# _entries ARRAY FOLDER
_entries() {
  local -n _found=$1
  shopt -s dotglob nullglob
  _found=("$2"/*)
  shopt -u dotglob
}

# _mirror FROM TO: makes real folders with links to the files. What is there first stays.
_mirror() {
  local _entry _target
  local -a _all _new=()
  _entries _all "$1"
  for _entry in "${_all[@]}"; do
    _target=$2/${_entry##*/}
    if [[ -d $_entry && ! -L $_entry && ! -e $_target && ! -L $_target ]]; then
      mkdir "$_target"
      _mirror "$_entry" "$_target"
    elif [[ -d $_entry && -d $_target ]]; then
      _unfold "$_target"
      _mirror "$_entry" "$_target"
    elif [[ -e $_target || -L $_target ]]; then
      echo "$_target exists, so $_entry is left out" >&2
    else
      _new+=("$_entry")
    fi
  done
  ((${#_new[@]} == 0)) || printf '%s\0' "${_new[@]}" | xargs -0 ln -s -t "$2"
}

# _unfold PATH: turns a link to a folder into a folder of links.
_unfold() {
  local _folder
  [[ -L $1 ]] || return 0
  _folder=$(readlink "$1")
  rm "$1"
  mkdir "$1"
  find "$_folder/" -mindepth 1 -maxdepth 1 -exec ln -s -t "$1" {} +
}

_startEnvironment() {
  declare -gA _priorities=()
  declare -ga _wanted=() _propagated=()
  concatTo _wanted pathsToLink
  _wanted=("${_wanted[@]%/}")
  mkdir -p "$out$extraPrefix" "${_wanted[@]/#/$out$extraPrefix}"
}

# _addPackage PATH PRIORITY: packages come in the order of their priorities.
_addPackage() {
  local _priority=$2 _list=$1/nix-support/propagated-user-env-packages
  [[ -z ${_priorities[$1]-} ]] || return 0
  _priorities[$1]=$2
  if [[ -d $1 ]]; then
    _addFolder "$1" ''
  elif [[ -z $ignoreSingleFileOutputs ]]; then
    _fail "buildEnv: '$1' is a file and cannot be merged into an environment"
  fi
  if [[ -f $_list ]]; then
    read -r -d '' -a _more <"$_list" || true
    _propagated+=("${_more[@]}")
  fi
}

_finishEnvironment() {
  local _next
  for ((_next = 0; _next < ${#_propagated[@]}; _next++)); do
    _addPackage "${_propagated[_next]}" $((1000 + _next))
  done
  [[ -z $manifest ]] || ln -s "$manifest" "$out/manifest"
}

# _addFolder PACKAGE RELATIVE-PATH
_addFolder() {
  local _entry _relative _target _path _within _above
  local -a _all _new=()
  _entries _all "$1$2"
  for _entry in "${_all[@]}"; do
    _relative=$2/${_entry##*/} _within='' _above=''
    _target=$out$extraPrefix$_relative
    [[ $_relative != /nix-support && $_relative != */info/dir ]] || continue
    for _path in "${_wanted[@]}"; do
      [[ $_relative/ != "$_path"/* ]] || _within=1
      [[ $_path != "$_relative"/* ]] || _above=1
    done
    if [[ -d $_entry && -d $_target && -n $_within$_above ]]; then
      _unfold "$_target"
      _addFolder "$1" "$_relative"
    elif [[ -n $_within && ! -e $_target && ! -L $_target ]]; then
      _new+=("$_entry")
    elif [[ -n $_within ]]; then
      _collide "$_entry" "$_target" "$_relative"
    fi
  done
  ((${#_new[@]} == 0)) || printf '%s\0' "${_new[@]}" | xargs -0 ln -s -t "$out$extraPrefix$2"
}

# _collide NEW TARGET RELATIVE-PATH
_collide() {
  local _old
  _old=$(readlink "$2") || _old=$2
  if ((${_priorities[${_old%"$3"}]:-$_priority} < _priority)); then
    return 0
  elif [[ $1 -ef $_old ]]; then
    return 0
  elif [[ -n $checkCollisionContents && $(stat -L -c %a "$1") == "$(stat -L -c %a "$_old")" ]] && cmp -s "$1" "$_old"; then
    return 0
  elif [[ -n $ignoreCollisions ]]; then
    echo "warning: collision between '$_old' and '$1'" >&2
  else
    _fail "collision between '$_old' and '$1'; give one package a priority, or set 'ignoreCollisions'"
  fi
}
