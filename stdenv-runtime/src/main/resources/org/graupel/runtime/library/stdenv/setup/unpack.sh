# shellcheck shell=bash
# The phases that prepare the source: unpack and patch.

_unpackByName() {
  if [[ -d $1 ]]; then
    cp -R --preserve=mode,timestamps -- "$1/." "$(stripHash "$1")"
  else
    case $1 in
      *.tar | *.tar.* | *.tgz | *.tbz | *.tbz2 | *.txz) tar --no-same-owner --warning=no-timestamp -xf "$1" ;;
      *.zip | *.jar) unzip -q "$1" ;;
      *) false ;;
    esac
  fi
}

unpackFile() {
  local curSrc=$1
  echo "unpacking source archive $curSrc"
  runOneHook unpackCmd "$curSrc" || _unpackByName "$curSrc" ||
    _fail "do not know how to unpack source archive $curSrc; set 'unpackCmd' or 'dontUnpack'"
}

unpackPhase() {
  if _byHand; then _guarded "${FUNCNAME[0]}"; return; fi
  runHook preUnpack
  local _entry
  local -a _sources=() _made=()
  local -A _before=()
  concatTo _sources srcs
  if ((${#_sources[@]} == 0)); then
    [[ -n ${src-} ]] || _fail "variable \$src or \$srcs should point to the source; or set 'dontUnpack'"
    _sources=("$src")
  fi
  for _entry in */; do
    _before[$_entry]=1
  done
  for _entry in "${_sources[@]}"; do
    unpackFile "$_entry"
  done

  if [[ -n ${setSourceRoot-} ]]; then
    runHook setSourceRoot
  elif [[ -z ${sourceRoot-} ]]; then
    for _entry in */; do
      if [[ -d $_entry && -z ${_before[$_entry]-} ]]; then
        _made+=("${_entry%/}")
      fi
    done
    ((${#_made[@]} > 0)) || _fail "unpacker appears to have produced no directories; set 'sourceRoot'"
    ((${#_made[@]} == 1)) || _fail "unpacker produced multiple directories (${_made[*]}); set 'sourceRoot'"
    sourceRoot=${_made[0]}
  fi
  echo "source root is $sourceRoot"
  if [[ -z ${dontMakeSourcesWritable-} ]]; then
    chmod -R u+w -- "$sourceRoot"
  fi
  runHook postUnpack
}

patchPhase() {
  if _byHand; then _guarded "${FUNCNAME[0]}"; return; fi
  runHook prePatch
  local _patch
  local -a _patches=() _flags=()
  concatTo _patches patches
  concatTo _flags patchFlags=-p1
  for _patch in "${_patches[@]}"; do
    echo "applying patch $_patch"
    case $_patch in
      *.gz) gzip -dc ;;
      *.bz2) bzip2 -dc ;;
      *.xz | *.lzma) xz -dc ;;
      *) cat ;;
    esac <"$_patch" | patch "${_flags[@]}"
  done
  runHook postPatch
}
