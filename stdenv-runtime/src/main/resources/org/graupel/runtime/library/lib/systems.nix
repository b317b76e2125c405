# Lists of systems, for `meta.platforms` and for flakes.
lib:
let
  on = kernel: map (cpu: "${cpu}-${kernel}");
  linux = on "linux" [
    "aarch64" "armv6l" "armv7l" "i686" "loongarch64" "powerpc64" "powerpc64le" "riscv64" "s390x" "x86_64"
  ];
  darwin = on "darwin" [ "aarch64" "x86_64" ];
  freebsd = on "freebsd" [ "aarch64" "x86_64" ];
  windows = on "windows" [ "i686" "x86_64" ];
  all = linux ++ darwin ++ freebsd ++ windows;
  elaborate = system: import ./platform.nix (system.system or system);
  having = property: builtins.filter (system: (elaborate system).${property}) all;

  platforms = {
    inherit all darwin freebsd linux windows;
    none = [ ];
    unix = having "isUnix";
    gnu = linux;
    aarch64 = having "isAarch64";
    arm = having "isAarch32";
    i686 = having "isi686";
    x86 = having "isx86";
    x86_64 = having "isx86_64";
  };
in
{
  inherit platforms;
  systems = {
    inherit elaborate;
    doubles = platforms;
    flakeExposed = lib.subtractLists [ "loongarch64-linux" "powerpc64-linux" "s390x-linux" ] linux ++ darwin ++ [ "x86_64-freebsd" ];
  };
}
