# shellcheck shell=bash disable=SC2154
# Sets the variables through which builds find their tools and inputs.

# addToSearchPath VARIABLE FOLDER: appends the folder if it exists.
addToSearchPath() {
  if [[ -d $2 && :${!1-}: != *":$2:"* ]]; then
    export "$1=${!1:+${!1}:}$2"
  fi
}

_exportStructuredAttributes() {
  local _name
  for _name in "${!outputs[@]}"; do
    export "$_name=${outputs[$_name]}"
  done
  if [[ $(declare -p env 2>/dev/null) == "declare -A"* ]]; then
    for _name in "${!env[@]}"; do
      export "$_name=${env[$_name]}"
    done
  fi
}

_addInputs() {
  local _input _programs=
  local -a _inputs=()
  _collect _inputs nativeBuildInputs buildInputs
  for _input in "${_inputs[@]}"; do
    addToSearchPath _programs "$_input/bin"
    addToSearchPath CPATH "$_input/include"
    addToSearchPath LIBRARY_PATH "$_input/lib"
    addToSearchPath LD_RUN_PATH "$_input/lib"
    addToSearchPath PKG_CONFIG_PATH "$_input/lib/pkgconfig"
  done
  export PATH=${_programs:+$_programs:}$hostPath
}

if [[ -n ${NIX_ATTRS_SH_FILE-} ]]; then
  _exportStructuredAttributes
fi
_addInputs

export SHELL=$hostShell CONFIG_SHELL=$hostShell TZ=UTC
# The start of 1980, since zip archives cannot hold an earlier time.
export SOURCE_DATE_EPOCH=${SOURCE_DATE_EPOCH:-315532800}
if [[ -n $hostCompiler ]]; then
  export CC=${CC:-cc} CXX=${CXX:-c++}
fi
prefix=${prefix:-${out-}}
