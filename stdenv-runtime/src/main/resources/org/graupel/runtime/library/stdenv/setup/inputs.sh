# shellcheck shell=bash disable=SC2154,SC2034
# Finds the inputs with all that they propagate, and runs their setup hooks.
#
# An input's offset is -1 if it is a tool of the build, and 0 if the result uses it.

declare -gA _seenInputs
declare -ga pkgsBuildHost pkgsHostTarget _toolEnvHooks _hostEnvHooks

# findInputs PACKAGE OFFSET
findInputs() {
  local _next
  [[ -z ${_seenInputs[$2$1]-} ]] || return 0
  _seenInputs[$2$1]=1
  # nix-shell --exclude leaves inputs unbuilt.
  [[ -e $1 || -n ${IN_NIX_SHELL-} ]] || _fail "build input $1 does not exist" || return
  if (($2 < 0)); then pkgsBuildHost+=("$1"); else pkgsHostTarget+=("$1"); fi
  if [[ -f $1/nix-support/propagated-native-build-inputs ]]; then
    for _next in $(<"$1/nix-support/propagated-native-build-inputs"); do
      findInputs "$_next" -1
    done
  fi
  if [[ -f $1/nix-support/propagated-build-inputs ]]; then
    for _next in $(<"$1/nix-support/propagated-build-inputs"); do
      findInputs "$_next" "$2"
    done
  fi
}

# addEnvHooks OFFSET FUNCTION...: a setup hook asks to be called with each input of that offset.
addEnvHooks() {
  if (($1 < 0)); then _toolEnvHooks+=("${@:2}"); else _hostEnvHooks+=("${@:2}"); fi
}

# _addFlag VARIABLE FLAG
_addFlag() {
  [[ " ${!1-} " == *" $2 "* ]] || export "$1=${!1:+${!1} }$2"
}

addCVars() {
  [[ ! -d $1/include ]] || _addFlag NIX_CFLAGS_COMPILE "-isystem $1/include"
  [[ ! -d $1/lib ]] || _addFlag NIX_LDFLAGS "-L$1/lib"
  addToSearchPath PKG_CONFIG_PATH "$1/lib/pkgconfig"
  addToSearchPath PKG_CONFIG_PATH "$1/share/pkgconfig"
  addToSearchPath ACLOCAL_PATH "$1/share/aclocal"
  if [[ -d $1/include || -d $1/lib ]]; then
    addToSearchPath CMAKE_PREFIX_PATH "$1"
  fi
}

_runSetupHook() {
  local hostOffset=$2 targetOffset=$(($2 + 1)) _hook=$1/nix-support/setup-hook
  [[ ! -f $1 ]] || _hook=$1
  if [[ -f $_hook && -z ${_seenInputs[hook$2$1]-} ]]; then
    _seenInputs[hook$2$1]=1
    # shellcheck source=/dev/null
    source "$_hook"
  fi
}

# _runEnvHooks HOOKS-ARRAY PACKAGE...
_runEnvHooks() {
  local _package _envHook _all="$1[@]"
  for _package in "${@:2}"; do
    for _envHook in "${!_all}"; do
      if [[ -z ${_seenInputs[$_envHook$_package]-} ]]; then
        _seenInputs[$_envHook$_package]=1
        "$_envHook" "$_package"
      fi
    done
  done
}

_activateInputs() {
  local _input _path='' _hostPath=''
  local -a _tools=() _used=()
  concatTo _tools depsBuildBuild depsBuildBuildPropagated nativeBuildInputs propagatedNativeBuildInputs \
    depsBuildTarget depsBuildTargetPropagated
  concatTo _used depsHostHost depsHostHostPropagated buildInputs propagatedBuildInputs \
    depsTargetTarget depsTargetTargetPropagated
  for _input in "${_tools[@]}"; do findInputs "$_input" -1; done
  for _input in "${_used[@]}"; do findInputs "$_input" 0; done

  # Without strictDeps, the two kinds of input are treated alike.
  _tools=("${pkgsBuildHost[@]}") _used=("${pkgsHostTarget[@]}")
  if [[ -z ${strictDeps-} ]]; then
    _tools+=("${_used[@]}")
    _used=("${_tools[@]}")
  fi
  for _input in "${_tools[@]}"; do
    [[ ! -d $_input/bin || :$_path == *":$_input/bin:"* ]] || _path+=$_input/bin:
    addToSearchPath XDG_DATA_DIRS "$_input/share"
  done
  for _input in "${pkgsHostTarget[@]}"; do
    [[ ! -d $_input/bin ]] || _hostPath+=$_input/bin:
  done
  export PATH=$_path$_standardTools HOST_PATH=$_hostPath$_standardTools

  addEnvHooks 0 addCVars
  for _input in "${pkgsBuildHost[@]}"; do _runSetupHook "$_input" -1; done
  for _input in "${pkgsHostTarget[@]}"; do _runSetupHook "$_input" 0; done
  _runEnvHooks _toolEnvHooks "${_tools[@]}"
  _runEnvHooks _hostEnvHooks "${_used[@]}"
}
