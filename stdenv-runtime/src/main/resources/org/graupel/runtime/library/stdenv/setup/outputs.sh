# shellcheck shell=bash disable=SC2154
# Spreads a package's files over its outputs.

getAllOutputNames() {
  if [[ -n ${NIX_ATTRS_SH_FILE-} ]]; then
    echo "${!outputs[*]}"
  else
    echo "${outputs:-out}"
  fi
}

# _chooseOutput VARIABLE NAME...: unless it is set, the variable gets the first name that is an output.
_chooseOutput() {
  local _name
  for _name in "${@:2}" "${_outputs[0]}"; do
    if [[ -z ${!1-} && " ${_outputs[*]} " == *" $_name "* ]]; then
      printf -v "$1" %s "$_name"
    fi
  done
}

_chooseOutputs() {
  read -r -a _outputs <<<"$(getAllOutputNames)"
  _chooseOutput outputDev dev out
  _chooseOutput outputBin bin out
  _chooseOutput outputInclude include "$outputDev"
  _chooseOutput outputLib lib out
  _chooseOutput outputDoc doc out
  _chooseOutput outputDevdoc devdoc "$outputDoc"
  _chooseOutput outputMan man "$outputBin"
  _chooseOutput outputDevman devman devdoc "$outputMan"
  _chooseOutput outputInfo info "$outputBin"
}

# In a nix-shell, the user may point `out` at a folder of their own after the setup.
_followOut() {
  if [[ ${prefix-} == "${_defaultPrefix-}" ]]; then
    prefix=${out-} _defaultPrefix=${out-}
  fi
}

_hasOutputFlags() {
  [[ ${#_outputs[@]} -gt 1 && -n ${setOutputFlags-1} ]]
}

# _addOutputFlags ARRAY: appends the flags that tell ./configure about the outputs.
_addOutputFlags() {
  local -n _to=$1
  _hasOutputFlags || return 0
  _to+=(
    "--bindir=${!outputBin}/bin" "--sbindir=${!outputBin}/sbin" "--includedir=${!outputInclude}/include"
    "--libdir=${!outputLib}/lib" "--libexecdir=${!outputLib}/libexec" "--localedir=${!outputLib}/share/locale"
    "--mandir=${!outputMan}/share/man" "--infodir=${!outputInfo}/share/info"
    "--docdir=${!outputDoc}/share/doc/${shareDocName:-${pname:-$name}}"
  )
}

# _merge FROM TO: moves a file or folder, into a folder that may exist.
_merge() {
  if [[ -d $1 && ! -L $1 && -d $2 ]]; then
    cp -a -- "$1/." "$2" && rm -rf -- "$1"
  else
    mkdir -p -- "${2%/*}" && mv -T -- "$1" "$2"
  fi
}

# moveToOutput PATTERN OUTPUT-PATH: moves what matches from all other outputs.
moveToOutput() {
  local _output _root _match _parent IFS=$'\n'
  for _output in "${_outputs[@]}"; do
    _root=${!_output}
    [[ $_root != "$2" ]] || continue
    for _match in "$_root"/$1; do
      [[ -e $_match || -L $_match ]] || continue
      echo "moving $_match to $2${_match#"$_root"}"
      _merge "$_match" "$2${_match#"$_root"}" || return
      _parent=${_match%/*}
      while [[ $_parent != "$_root" ]] && rmdir -- "$_parent" 2>/dev/null; do
        _parent=${_parent%/*}
      done
    done
  done
}

_spreadOverOutputs() {
  local _folder _file
  ((${#_outputs[@]} > 1)) || return 0
  moveToOutput share/info "${!outputInfo}"
  moveToOutput share/doc "${!outputDoc}"
  moveToOutput share/gtk-doc "${!outputDevdoc}"
  moveToOutput share/man "${!outputMan}"
  moveToOutput share/man/man3 "${!outputDevman}"
  [[ -n ${moveToDev-1} ]] || return 0
  moveToOutput include "${!outputInclude}"
  for _folder in lib/pkgconfig share/pkgconfig lib/cmake share/aclocal; do
    moveToOutput "$_folder" "${!outputDev}"
  done
  for _file in "${!outputDev}"/{lib,share}/pkgconfig/*.pc; do
    if [[ -f $_file ]]; then
      sed -i "s|^includedir=\(\${prefix}\\|$prefix\)/include|includedir=${!outputInclude}/include|" "$_file"
    fi
  done
}

# _record FILE WORD...: adds to a list in nix-support, which the builds of dependents read.
_record() {
  (($# > 1)) || return 0
  mkdir -p "${!outputDev}/nix-support"
  printWords "${@:2}" >>"${!outputDev}/nix-support/$1"
}

recordPropagatedDependencies() {
  local _output
  local -a _native=() _host=() _names=() _user=()
  concatTo _native depsBuildBuildPropagated propagatedNativeBuildInputs depsBuildTargetPropagated
  concatTo _host depsHostHostPropagated propagatedBuildInputs depsTargetTargetPropagated
  concatTo _names propagatedBuildOutputs
  # A dependent is given `dev`, which must bring the programs and libraries along.
  if [[ ! -v propagatedBuildOutputs ]]; then
    _names=("$outputBin" "$outputInclude" "$outputLib")
  fi
  for _output in "${_names[@]}"; do
    if [[ $_output != "$outputDev" && " ${_host[*]} " != *" ${!_output} "* ]]; then
      _host+=("${!_output}")
    fi
  done
  _record propagated-native-build-inputs "${_native[@]}"
  _record propagated-build-inputs "${_host[@]}"
  concatTo _user propagatedUserEnvPkgs
  outputDev=$outputBin _record propagated-user-env-packages "${_user[@]}"
}
