# shellcheck shell=bash disable=SC2154
# Sets up the environment, now that all functions are defined.

_exportStructuredAttributes() {
  local _name
  for _name in "${!outputs[@]}"; do
    export "$_name=${outputs[$_name]}"
  done
  if [[ ${env[*]@a} == A* ]]; then
    for _name in "${!env[@]}"; do
      export "$_name=${env[$_name]}"
    done
  fi
}

export PATH=$_standardTools SHELL=$_hostShell CONFIG_SHELL=$_hostShell TZ=UTC
if [[ -n ${NIX_ATTRS_SH_FILE-} ]]; then
  _exportStructuredAttributes
fi
# The start of 1980, since zip archives cannot hold an earlier time.
export SOURCE_DATE_EPOCH=${SOURCE_DATE_EPOCH:-315532800}
if ((${NIX_BUILD_CORES:-1} < 1)); then
  NIX_BUILD_CORES=$(nproc)
fi
_chooseOutputs
_followOut
if [[ -n $_hasCompiler ]]; then
  export CC=${CC:-cc} CXX=${CXX:-c++} AR=${AR:-ar} AS=${AS:-as} LD=${LD:-ld} NM=${NM:-nm}
  export OBJCOPY=${OBJCOPY:-objcopy} OBJDUMP=${OBJDUMP:-objdump} RANLIB=${RANLIB:-ranlib} STRIP=${STRIP:-strip}
fi
export NIX_LIB_OUTPUT=$outputLib

runHook preHook
_activateInputs
runHook postHook

if [[ -z ${IN_NIX_SHELL-} ]]; then
  shopt -s nullglob
  trap exitHandler EXIT
  # When `set -e` itself ends an eval inside a function, Bash 5.2 complains of "pop_var_context".
  set -E
  trap 'case $- in *e*) exit $? ;; esac' ERR
else
  set +o pipefail
fi
