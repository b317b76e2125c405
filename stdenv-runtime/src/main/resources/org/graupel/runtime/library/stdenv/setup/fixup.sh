# shellcheck shell=bash disable=SC2154
# The phase that tidies the outputs. Its steps work on the output $prefix.

_moveToUsualFolders() {
  local _folder
  local -a _folders=()
  [[ -d $prefix ]] || return 0
  if [[ -v forceShare ]]; then concatTo _folders forceShare; else _folders=(man doc info); fi
  for _folder in "${_folders[@]}"; do
    if [[ -d $prefix/$_folder && ! -e $prefix/share/$_folder ]]; then
      _merge "$prefix/$_folder" "$prefix/share/$_folder"
    fi
  done
  [[ -n ${dontMoveSbin-} ]] || _foldInto sbin bin
  [[ -n ${dontMoveLib64-} ]] || _foldInto lib64 lib
}

_foldInto() {
  if [[ -d $prefix/$1 && ! -L $prefix/$1 ]]; then
    _merge "$prefix/$1" "$prefix/$2"
    ln -s "$2" "$prefix/$1"
  fi
}

_compressManPages() {
  local _link
  local -a _links
  [[ -d $prefix/share/man && ! -L $prefix/share/man ]] || return 0
  find "$prefix/share/man" -type f ! -name '*.gz' ! -name '*.bz2' ! -name '*.xz' -exec gzip -nf {} +
  mapfile -d '' _links < <(find "$prefix/share/man" -xtype l -print0)
  for _link in "${_links[@]}"; do
    if [[ -f $(realpath -m "$_link").gz ]]; then
      ln -s "$(readlink "$_link").gz" "$_link.gz"
      rm "$_link"
    fi
  done
}

# stripDirs FOLDERS-ATTRIBUTE FLAGS-ATTRIBUTE
stripDirs() {
  local _folder _file _pattern
  local -a _folders=() _flags=() _files _excluded=() _tests=()
  concatTo _folders "$1"
  concatTo _flags "$2"
  concatTo _excluded stripExclude
  for _pattern in "${_excluded[@]}"; do
    _tests+=(! -name "$_pattern" ! -path "$prefix/$_pattern")
  done
  for _folder in "${_folders[@]}"; do
    [[ -d $prefix/$_folder ]] || continue
    mapfile -d '' _files < <(find "$prefix/$_folder" -type f "${_tests[@]}" -print0)
    for _file in "${_files[@]}"; do
      if isELF "$_file" || _startsWith "$_file" '!<arch>'; then
        "$STRIP" -D "${_flags[@]}" "$_file" || echo "warning: cannot strip '$_file'" >&2
      fi
    done
  done
}

_strip() {
  # shellcheck disable=SC2034 # stripDirs reads it by name.
  local _usual='bin sbin lib lib32 lib64 libexec' _list=_usual
  [[ ! -v stripDebugList ]] || _list=stripDebugList
  stripDirs "$_list" stripDebugFlags=-S
  stripDirs stripAllList stripAllFlags=-s
}

_makeLinksRelative() {
  local _link _target
  local -a _links
  mapfile -d '' _links < <(find "$prefix" -mindepth 1 -type l -lname "$prefix/*" -print0)
  for _link in "${_links[@]}"; do
    _target=$(realpath -ms --relative-to="${_link%/*}" "$(readlink "$_link")")
    ln -sfn "$_target" "$_link"
  done
}

_fixOutput() {
  [[ -n ${dontGzipMan-} ]] || _compressManPages
  [[ -n ${dontStrip-} || -z ${STRIP-} ]] || _strip
  [[ -n ${dontRewriteSymlinks-} ]] || _makeLinksRelative
  if [[ -z ${dontPatchShebangs-} ]]; then
    if [[ -z ${strictDeps-} ]]; then patchShebangs --build "$prefix"; else patchShebangs --host "$prefix"; fi
  fi
}

_installSetupHooks() {
  local _hook _piece _file=${!outputDev}/nix-support/setup-hook
  local -a _hooks=()
  concatTo _hooks setupHook setupHooks
  for _hook in "${_hooks[@]}"; do
    mkdir -p "${_file%/*}"
    _piece=$(mktemp)
    substituteAll "$_hook" "$_piece"
    printf '%s\n' "$(<"$_piece")" >>"$_file"
    rm "$_piece"
  done
}

fixupPhase() {
  if _byHand; then _guarded "${FUNCNAME[0]}"; return; fi
  local output
  for output in "${_outputs[@]}"; do
    if [[ -e ${!output} && ! -L ${!output} ]]; then
      chmod -R u+w,ug-s -- "${!output}"
    fi
  done
  runHook preFixup
  for output in "${_outputs[@]}"; do
    prefix=${!output} _moveToUsualFolders
  done
  _spreadOverOutputs
  for output in "${_outputs[@]}"; do
    if [[ -e ${!output} && ! -L ${!output} ]]; then
      prefix=${!output} _fixOutput
      prefix=${!output} runHook fixupOutput
    fi
  done
  recordPropagatedDependencies
  _installSetupHooks
  runHook postFixup
}
