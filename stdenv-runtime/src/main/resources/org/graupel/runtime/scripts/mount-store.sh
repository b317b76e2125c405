# shellcheck shell=sh disable=SC2016
# Becomes a program that sees store folders at the logical store directory, together with whatever
# the host has there. Arguments: BWRAP DIRECTORY FOLDER... -- PROGRAM [ARGUMENT...]
#
# The program inherits this shell's variables, so ours have a prefix and PATH stays as it is.

# Not from PATH, where a name may be a launcher that would run this script again.
_g_tool() {
  PATH=/usr/bin:/bin:/usr/sbin:/sbin:/run/current-system/sw/bin:/usr/local/bin command -v "$1"
}

_g_bwrap=$1 _g_store=$2
shift 2
if [ ! -x "$_g_bwrap" ] && ! _g_bwrap=$(_g_tool bwrap); then
  echo "error: programs of this store need 'bwrap'; install the package 'bubblewrap'" >&2
  exit 127
fi

_g_merge='' _g_layers=''
[ "$2" = -- ] || _g_merge=1
for _g_entry in "$_g_store"/*; do
  [ ! -e "$_g_entry" ] || _g_merge=1
  break
done
for _g_entry in "$_g_store" "$@"; do
  case $_g_entry in
    --) break ;;
    # The options of a mount cannot hold these characters.
    *[:,\\\"]*) _g_layers='' && break ;;
    *) _g_layers=$_g_entry${_g_layers:+:}$_g_layers ;;
  esac
done

# OverlayFS merges best, but a user may mount it only from Linux 5.11 on.
_g_mounting='"$0" -n -t overlay -o "lowerdir=$1" overlay "$2" && shift 2 && exec "$@"'
if [ -n "$_g_merge" ] && [ -n "$_g_layers" ] && [ -d "$_g_store" ] &&
  _g_unshare=$(_g_tool unshare) && _g_mount=$(_g_tool mount) && _g_id=$(_g_tool id) &&
  "$_g_unshare" -rm /bin/sh -c "$_g_mounting" "$_g_mount" "$_g_layers" "$_g_store" /bin/sh -c : 2>/dev/null; then
  while [ "$1" != -- ]; do shift; done
  exec "$_g_unshare" -rm /bin/sh -c "$_g_mounting" "$_g_mount" "$_g_layers" "$_g_store" \
    "$_g_bwrap" --unshare-user --uid "$("$_g_id" -u)" --gid "$("$_g_id" -g)" --cap-drop ALL --dev-bind / / "$@"
fi

_g_links=/.graupel-store
if [ -n "$_g_merge" ]; then
  # A first run of bubblewrap fills a folder with links to all entries, and a second one mounts it.
  set -- --ro-bind-try "$_g_store" "$_g_store" --dir "$_g_store" \
    --dir "$_g_links/.host" --ro-bind-try "$_g_store" "$_g_links/.host" -- /bin/sh -c '
    _g_find=$1 _g_ln=$2 _g_links=$3 _g_bwrap=$4 _g_store=$5
    shift 5
    set -- .host "$@"
    while [ "$1" != -- ]; do
      (cd "$_g_links" && "$_g_find" "$1/" -mindepth 1 -maxdepth 1 ! -name ".*" -exec "$_g_ln" -sf -t . {} +) || exit
      shift
    done
    exec "$_g_bwrap" --unshare-user-try --die-with-parent --dev-bind / / --ro-bind "$_g_links" "$_g_store" "$@"
  ' sh "$(_g_tool find)" "$(_g_tool ln)" "$_g_links" "$_g_bwrap" "$_g_store" "$@"
else
  _g_entry=$1
  shift
  set -- --ro-bind "$_g_entry" "$_g_store" "$@"
fi

# The folders above the store are rebuilt entry by entry, so that nothing is created on the host.
_g_readlink=$(_g_tool readlink) _g_folder='' _g_rest=${_g_store#/}/
while [ -n "$_g_rest" ]; do
  _g_next=$_g_folder/${_g_rest%%/*}
  for _g_entry in "$_g_folder"/* "$_g_folder"/.[!.]*; do
    if [ "$_g_entry" = "$_g_next" ] || [ "$_g_entry" = "$_g_links" ]; then
      continue
    elif [ -L "$_g_entry" ]; then
      set -- --symlink "$("$_g_readlink" "$_g_entry")" "$_g_entry" "$@"
    elif [ -e "$_g_entry" ]; then
      set -- --dev-bind-try "$_g_entry" "$_g_entry" "$@"
    fi
  done
  _g_folder=$_g_next _g_rest=${_g_rest#*/}
done
exec "$_g_bwrap" --unshare-user-try "$@"
