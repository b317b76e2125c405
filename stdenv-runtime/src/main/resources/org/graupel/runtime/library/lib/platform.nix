# What a system such as "x86_64-linux" says about a platform.
system:
let
  parts = builtins.match "([^-]+)-(.+)" system;
  cpu = builtins.head parts;
  kernel = builtins.elemAt parts 1;
  cpuIs = pattern: builtins.match pattern cpu != null;
in
rec {
  inherit system;
  config = if isDarwin then "${cpu}-apple-darwin" else "${cpu}-unknown-${kernel}${if isLinux then "-gnu" else ""}";
  parsed.cpu = { name = cpu; bits = if is64bit then 64 else 32; };
  parsed.kernel.name = kernel;
  uname = { processor = cpu; system = if isDarwin then "Darwin" else "Linux"; };
  libc = if isDarwin then "libSystem" else "glibc";
  canExecute = other: other.system == system;
  extensions = { executable = ""; library = extensions.sharedLibrary; sharedLibrary = if isDarwin then ".dylib" else ".so"; staticLibrary = ".a"; };

  isLinux = kernel == "linux";
  isDarwin = kernel == "darwin";
  isMacOS = isDarwin;
  isFreeBSD = kernel == "freebsd";
  isOpenBSD = kernel == "openbsd";
  isNetBSD = kernel == "netbsd";
  isBSD = isFreeBSD || isOpenBSD || isNetBSD;
  isCygwin = kernel == "cygwin";
  isWindows = kernel == "windows";
  isSunOS = kernel == "solaris";
  isUnix = !isWindows;
  isGnu = isLinux;
  isElf = !isDarwin && !isWindows;
  isAndroid = false;
  isMinGW = false;
  isMusl = false;
  isStatic = false;
  isWasm = cpuIs "wasm.*";

  isx86_64 = cpu == "x86_64";
  isi686 = cpu == "i686";
  isx86_32 = cpuIs "i.86";
  isx86 = isx86_64 || isx86_32;
  isAarch64 = cpu == "aarch64";
  isAarch32 = cpuIs "arm.*";
  isAarch = isAarch64 || isAarch32;
  isPower = cpuIs "powerpc.*";
  isRiscV = cpuIs "riscv.*";
  is64bit = cpuIs ".*64.*|s390x";
  is32bit = !is64bit;
  isBigEndian = cpuIs "powerpc(64)?|s390x?|mips(64)?";
  isLittleEndian = !isBigEndian;
}
