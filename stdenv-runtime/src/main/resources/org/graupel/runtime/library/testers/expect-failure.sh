# shellcheck shell=bash
# expect-failure.sh TOOLS OUTPUT-NAMES BUILDER ARGUMENT...: runs a builder, and succeeds if it fails.

_tools=$1 _log=$TMPDIR/testBuildFailure.log
read -r -a _names <<<"$2"
"${@:3}" 2>&1 | "$_tools/tee" "$_log"
_status=${PIPESTATUS[0]}
if ((_status == 0)); then
  echo "error: testBuildFailure: the builder did not fail, but a failure was expected" >&2
  exit 1
fi
echo "testBuildFailure: the builder failed with exit code $_status, as expected"

set -e
_paths=()
if [[ -n ${NIX_ATTRS_SH_FILE-} ]]; then
  # shellcheck source=/dev/null
  source "$NIX_ATTRS_SH_FILE"
  # shellcheck disable=SC2154
  for _name in "${_names[@]}"; do _paths+=("${outputs[$_name]}"); done
else
  for _name in "${_names[@]}"; do _paths+=("${!_name}"); done
fi
PATH=$_tools

_result=$(mktemp -d)
if [[ -e ${_paths[0]} || -L ${_paths[0]} ]]; then
  [[ -L ${_paths[0]} ]] || chmod -R u+w "${_paths[0]}"
  mv "${_paths[0]}" "$_result/result"
fi
cp "$_log" "$_result/testBuildFailure.log"
echo "$_status" >"$_result/testBuildFailure.exit"
chmod 755 "$_result"
mv "$_result" "${_paths[0]}"
for _path in "${_paths[@]}"; do
  [[ -e $_path || -L $_path ]] || mkdir "$_path"
done
exit 0
