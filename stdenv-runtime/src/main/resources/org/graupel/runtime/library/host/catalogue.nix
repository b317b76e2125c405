# The host's software under Nixpkgs' names. `debian` is the package to install; the first program is the main one.
let
  words = text: builtins.filter (word: builtins.isString word && word != "") (builtins.split "[ \n]+" text);
  from = debian: programs: { inherit debian; programs = words programs; };
  library = debian: header: { inherit debian header; };
  compiler = debian: programs: from debian programs // { isCompiler = true; };

  # Program, Debian package and Nixpkgs attribute have the same name.
  plain = builtins.listToAttrs (
    map (name: { inherit name; value = from name name; }) (words ''
      bc bison cargo curl dash diffoscope doxygen emacs entr ffmpeg figlet file fish flex fzf gdb gettext gh
      gperf gradle hello help2man htop jq less lolcat m4 nano nasm pandoc parallel patchelf perl php
      rsync rustc shellcheck shfmt sl socat strace tmux tree unzip valgrind vim wget which yq zip zsh
    '')
  );
in
plain
// rec {
  bash = from "bash" "bash sh";
  bashInteractive = bash;
  bashNonInteractive = bash;
  bzip2 = from "bzip2" "bzip2 bunzip2 bzcat";
  coreutils = from "coreutils" ''
    env [ b2sum base32 base64 basename basenc cat chgrp chmod chown cksum comm cp csplit cut date dd df dir
    dirname du echo expand expr factor false fmt fold groups head id install join kill link ln logname ls
    md5sum mkdir mkfifo mknod mktemp mv nice nl nohup nproc numfmt od paste pathchk pr printenv printf ptx
    pwd readlink realpath rm rmdir seq sha1sum sha224sum sha256sum sha384sum sha512sum shred shuf sleep sort
    split stat stdbuf stty sum sync tac tail tee test timeout touch tr true truncate tsort tty uname
    unexpand uniq unlink wc whoami yes
  '';
  diffutils = from "diffutils" "diff cmp diff3 sdiff";
  findutils = from "findutils" "find xargs";
  gawk = from "gawk" "awk gawk";
  gnugrep = from "grep" "grep egrep fgrep";
  gnumake = from "make" "make";
  gnupatch = from "patch" "patch";
  patch = gnupatch;
  gnused = from "sed" "sed";
  gnutar = from "tar" "tar";
  gzip = from "gzip" "gzip gunzip zcat";
  xz = from "xz-utils" "xz unxz xzcat lzma";

  binutils = compiler "binutils" "ld addr2line ar as c++filt nm objcopy objdump ranlib readelf size strings strip";
  clang = compiler "clang" "clang clang++";
  gcc = compiler "gcc" "cc c++ cpp gcc g++ gcov ${toString binutils.programs}";

  autoconf = from "autoconf" "autoconf autoheader autom4te autoreconf autoscan autoupdate";
  automake = from "automake" "automake aclocal";
  cmake = from "cmake" "cmake cpack ctest" // { setupHook = ../hooks/cmake.sh; };
  libtool = from "libtool" "libtoolize libtool";
  meson = from "meson" "meson" // { setupHook = ../hooks/meson.sh; };
  ninja = from "ninja-build" "ninja" // { setupHook = ../hooks/ninja.sh; };
  pkg-config = from "pkg-config" "pkg-config";
  pkgconf = from "pkgconf" "pkgconf";

  busybox = from "busybox-static" "busybox";
  dpkg = from "dpkg" "dpkg dpkg-deb";
  e2fsprogs = from "e2fsprogs" "mke2fs e2fsck mkfs.ext4 resize2fs tune2fs";
  iproute2 = from "iproute2" "ip ss tc";
  iputils = from "iputils-ping" "ping";
  qemu = from "qemu-system-x86" "qemu-system-x86_64 qemu-img";
  systemd = from "systemd" "systemctl busctl journalctl systemd-analyze systemd-cat systemd-escape systemd-notify systemd-run systemd-tmpfiles";

  # Debian 12 has no package of it.
  lychee = {
    programs = [ "lychee" ];
    install = "lychee in /usr/local/bin (with Rust: sudo cargo install lychee --root /usr/local)";
  };

  cowsay = from "cowsay" "cowsay cowthink";
  fortune = from "fortune-mod" "fortune";
  git = from "git" "git git-receive-pack git-upload-archive git-upload-pack";
  gitMinimal = git;
  gnum4 = plain.m4;
  gnupg = from "gnupg" "gpg gpgconf gpgv";
  go = from "golang-go" "go gofmt";
  graphviz = from "graphviz" "dot neato";
  jdk = from "default-jdk-headless" "java jar javac javadoc javap jshell keytool";
  jre = from "default-jre-headless" "java keytool";
  openjdk = jdk;
  lua = from "lua5.4" "lua luac";
  maven = from "maven" "mvn";
  netcat = from "netcat-openbsd" "nc";
  nodejs = from "nodejs" "node npm npx";
  openssh = from "openssh-client" "ssh scp sftp ssh-add ssh-agent ssh-keygen";
  openssl = from "openssl" "openssl";
  procps = from "procps" "ps free pgrep pkill top watch";
  python3 = from "python3" "python3 python pydoc3";
  ripgrep = from "ripgrep" "rg";
  ruby = from "ruby" "ruby gem irb";
  sqlite = from "sqlite3" "sqlite3";
  util-linux = from "util-linux" "flock column getopt hexdump rev script setsid unshare";
  zstd = from "zstd" "zstd unzstd zstdcat";

  expat = library "libexpat1-dev" "expat.h";
  libjpeg = library "libjpeg-dev" "jpeglib.h";
  libpng = library "libpng-dev" "png.h";
  libxml2 = library "libxml2-dev" "libxml2/libxml/parser.h";
  libyaml = library "libyaml-dev" "yaml.h";
  ncurses = library "libncurses-dev" "curses.h";
  readline = library "libreadline-dev" "readline/readline.h";
  zlib = library "zlib1g-dev" "zlib.h";
}
