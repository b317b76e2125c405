# shellcheck shell=bash disable=SC2154
# Unpacks the download into the output.

mkdir "$TMPDIR/archive" "$TMPDIR/unpacked"
mv "$downloadedFile" "$TMPDIR/archive/$archive"
cd "$TMPDIR/unpacked" || exit
unpackFile "$TMPDIR/archive/$archive"
chmod -R u+w .
mapfile -d '' entries < <(find "$PWD" -mindepth 1 -maxdepth 1 -print0)
cd "$TMPDIR" || exit
if [[ -n $stripRoot && ${#entries[@]} != 1 ]]; then
  _fail "the archive must hold a single file or folder; set 'stripRoot = false' to take all of it"
elif [[ -n $stripRoot && -d ${entries[0]} ]]; then
  mv "${entries[0]}" "$out"
else
  mv unpacked "$out"
fi
