# What every guest starts with: a kernel, an initrd that mounts the host's folders, and BusyBox.
pkgs: kernelPackage:
let
  inherit (import ../host.nix) kernel packages;
  text = file: builtins.toFile (baseNameOf file) (builtins.readFile file);

  fromHost =
    if kernel == null then
      throw "Machine tests boot the host's Linux kernel, but /lib/modules has none with the 9p file system. Install the package 'linux-image-amd64' (on Debian: sudo apt-get install linux-image-amd64), or set the test's 'kernelPackage' to the .deb file of a kernel."
    else
      { inherit (kernel) fingerprint image modules; __impureHostDeps = [ kernel.image ]; };
in
pkgs.runCommandLocal "guest-boot" (
  {
    busybox = builtins.seq pkgs.busybox.outPath (builtins.head packages.busybox.files);
    busyboxFingerprint = packages.busybox.fingerprint;
    init = text ./guest/initrd-init.sh;
  }
  // (if kernelPackage == null then fromHost else { inherit kernelPackage; nativeBuildInputs = [ pkgs.dpkg ]; })
) (builtins.readFile ./make-boot.sh)
