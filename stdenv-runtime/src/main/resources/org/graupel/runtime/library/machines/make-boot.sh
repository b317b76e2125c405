# shellcheck shell=bash disable=SC2154
# Builds a guest's kernel and initrd, and a folder of BusyBox's programs.

if [[ -n ${kernelPackage-} ]]; then
  dpkg-deb --extract "$kernelPackage" package
  image=$(find "$PWD/package" -type f -name 'vmlinuz*' -print -quit)
  modules=$(find "$PWD/package" -type d -path '*/lib/modules/*' -print -quit)
  [[ $image && $modules ]] || _fail "'$kernelPackage' holds no kernel with modules"
fi
[[ -r $image ]] ||
  _fail "cannot read the kernel '$image'. Make it readable (sudo chmod a+r $image), or set the test's 'kernelPackage' to the .deb file of a kernel"

mkdir -p "$out/bin" initrd/{bin,modules}
cp "$image" "$out/kernel"
cp "$busybox" "$out/bin/busybox"
for applet in $("$busybox" --list); do
  [[ $applet == busybox ]] || ln -s busybox "$out/bin/$applet"
done
cp -a "$out/bin" initrd
# A BusyBox that is not static needs its libraries.
for library in $(/usr/bin/ldd "$busybox" 2>/dev/null | grep -o '/[^ ]*'); do
  install -D "$library" "initrd$library"
done
install "$init" initrd/init

declare -A files
while read -r file; do
  module=${file##*/} module=${module%%.ko*}
  files[${module//-/_}]=$file
done < <(find "$modules" -name '*.ko' -o -name '*.ko.*')

# Adds a module after those that it needs. One without a file is built into the kernel.
addModule() {
  local file=${files[$1]-} copy=initrd/modules/$1.ko needed
  [[ $file && ! -e $copy ]] || return 0
  case $file in
    *.xz) xz -dc "$file" ;;
    *.gz) gzip -dc "$file" ;;
    *.zst) /usr/bin/zstd -dc "$file" ;;
    *) cat "$file" ;;
  esac >"$copy" || _fail "cannot unpack the kernel module '$file'"
  for needed in $(grep -azm1 '^depends=' "$copy" | cut -z -d= -f2 | tr ',\0-' '  _'); do
    addModule "$needed"
  done
  echo "$1" >>initrd/modules/order
}
touch initrd/modules/order
for module in virtio_pci virtio_blk virtio_console virtio_net virtio_rng 9pnet_virtio 9p crc32c_generic ext4; do
  addModule "$module"
done

find initrd -exec touch -h -d @1 {} +
(cd initrd && find . | sort | "$busybox" cpio -o -H newc >"$out/initrd")
