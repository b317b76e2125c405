# shellcheck shell=bash disable=SC2154
# Fails the install check unless the installed program names the package's version.

versionCheckHook() {
  runHook preVersionCheck
  local _program=${versionCheckProgram:-${!outputBin}/bin/${NIX_MAIN_PROGRAM:-$pname}} _flag _said _found=''
  for _flag in ${versionCheckProgramArg:---version --help}; do
    _said=$(env -i "$_program" "$_flag" 2>&1) || true
    if [[ $_said == *"$version"* ]]; then
      _found=1
      break
    fi
  done
  [[ -n $_found ]] || _fail "did not find version $version in the output of $_program:"$'\n'"$_said"
  runHook postVersionCheck
}

[[ -n ${dontVersionCheck-} ]] || preInstallCheckHooks+=(versionCheckHook)
