# shellcheck shell=bash
# Installs missing system packages as root, or else prints the line to run. Source this file.
# Nothing here writes to standard output.

# Ends the script with an error message.
die() {
  printf 'error: %s\n' "$1" >&2
  exit 1
}

# Prints the name of the system's package manager, or fails if it is not one that we know.
package_manager() {
  local manager
  for manager in apt-get dnf pacman zypper apk; do
    if command -v "$manager" >/dev/null; then
      echo "$manager"
      return
    fi
  done
  return 1
}

# packages_of MANAGER PROGRAM: prints the packages that provide a program. "jdk" is a JDK 25.
packages_of() {
  case $1:$2 in
    apt-get:jdk) echo openjdk-25-jdk-headless ;;
    dnf:jdk | zypper:jdk) echo java-25-openjdk-devel ;;
    pacman:jdk) echo jdk25-openjdk ;;
    apk:jdk) echo openjdk25-jdk ;;
    apt-get:cc) echo gcc libc6-dev ;;
    apk:cc) echo gcc musl-dev ;;
    *:cc) echo gcc ;;
    apt-get:xz) echo xz-utils ;;
    dnf:shellcheck | zypper:shellcheck) echo ShellCheck ;;
    apt-get:ssh | apk:ssh) echo openssh-client ;;
    dnf:ssh | zypper:ssh) echo openssh-clients ;;
    pacman:ssh | pacman:sshd) echo openssh ;;
    *:sshd) echo openssh-server ;;
    *:mvn) echo maven ;;
    *:compress) echo ncompress ;;
    *:hg) echo mercurial ;;
    dnf:ip) echo iproute ;;
    *:ip) echo iproute2 ;;
    apt-get:qemu-system-x86_64 | dnf:qemu-system-x86_64 | pacman:qemu-system-x86_64) echo qemu-system-x86 ;;
    zypper:qemu-system-x86_64) echo qemu-x86 ;;
    apt-get:busybox) echo busybox-static ;;
    apt-get:kernel) echo linux-image-amd64 tiny-initramfs ;;
    *:mke2fs) echo e2fsprogs ;;
    *:systemctl) echo systemd ;;
    *:node) echo nodejs ;;
    apt-get:bwrap) echo bubblewrap bash-static ;;
    *:bwrap) echo bubblewrap ;;
    apt-get:mount) echo mount ;;
    *:flock | *:setpriv | *:unshare | *:mount) echo util-linux ;;
    *) echo "$2" ;;
  esac
}

# install_programs PROGRAM...: installs their packages. Fails if it may not or cannot.
install_programs() {
  local manager program names packages=() install
  if ! manager=$(package_manager); then
    printf 'error: install these and try again: %s\n' "$*" >&2
    return 1
  fi
  for program; do
    read -ra names <<<"$(packages_of "$manager" "$program")"
    packages+=("${names[@]}")
  done
  case $manager in
    apt-get) install=(apt-get install -y --no-install-recommends) ;;
    dnf | zypper) install=("$manager" install -y) ;;
    pacman) install=(pacman -S --needed --noconfirm) ;;
    apk) install=(apk add) ;;
  esac
  if [[ $(id -u) != 0 ]]; then
    printf 'error: missing %s. Run this, then try again:\n  sudo %s\n' "$*" "${install[*]} ${packages[*]}" >&2
    return 1
  fi
  printf 'Installing %s\n' "${packages[*]}" >&2
  if [[ $manager == apt-get ]]; then
    # Another of our scripts may be installing too, and one dead source must not stop the rest.
    install+=(-qq -o DPkg::Lock::Timeout=300)
    apt-get update -qq >&2 </dev/null || true
  fi
  DEBIAN_FRONTEND=noninteractive "${install[@]}" "${packages[@]}" >&2 </dev/null
}

# require_programs PROGRAM...: makes sure that they are on PATH, or ends the script.
require_programs() {
  local program missing=()
  for program; do
    # Debian keeps cowsay off the PATH of root, and sshd off that of others.
    PATH=$PATH:/usr/games:/usr/sbin command -v "$program" >/dev/null || missing+=("$program")
  done
  if ((${#missing[@]} > 0)); then
    install_programs "${missing[@]}" || exit 1
  fi
}
