#!/bin/sh
# The first process of a guest. The kernel's command line gives it $system and $store.
# shellcheck disable=SC2154
set -e
export PATH=/bin
mkdir -p /dev /proc /root
mount -t proc proc /proc
mount -t devtmpfs dev /dev
while read -r module; do
  insmod "/modules/$module.ko"
done </modules/order

share() {
  mkdir -p "/root$2"
  mount -t 9p -o "trans=virtio,version=9p2000.L,msize=512000,$3" "$1" "/root$2"
}

mount -t ext4 -o noinit_itable /dev/vda /root
# In the sandbox, the files of root seem to be those of another user, whom "su" would become.
share usr /usr ro,nosuid,cache=loose
share store "$store" ro,cache=loose
share shared /tmp/shared cache=none
for folder in bin sbin lib lib64; do
  ln -sfn "usr/$folder" "/root/$folder"
done
mkdir -p /root/dev /root/proc
mount --move /dev /root/dev
mount --move /proc /root/proc
exec switch_root /root "$system/init"
