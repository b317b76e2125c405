# Packages that use each phase of the bundled standard environment.
let
  inherit (import <graupel> { }) stdenv stdenvNoCC;

  tarball = stdenvNoCC.mkDerivation {
    name = "answer.tar.gz";
    buildCommand = ''
      mkdir answer-1; cd answer-1
      echo 'int answer(void) { return 41; }' > answer.c
      printf '#!/bin/sh\necho "prefix=''${1#--prefix=}" > config.mk\n' > configure
      chmod +x configure
      printf '%s\n' 'include config.mk' \
        'libanswer.so: answer.c ; $(CC) -shared -o $@ $<' \
        'check: ; touch checked' \
        'install: ; install -D -t $(prefix)/$(folder) libanswer.so checked' > Makefile
      tar -C .. --sort=name --mtime=@1 -czf $out answer-1
    '';
  };

  library = stdenv.mkDerivation {
    pname = "answer";
    version = "1";
    src = tarball;
    patches = [
      (builtins.toFile "fix.patch" ''
        --- a/answer.c
        +++ b/answer.c
        @@ -1 +1 @@
        -int answer(void) { return 41; }
        +int answer(void) { return 42; }
      '')
    ];
    doCheck = true;
    installFlags = [ "folder=lib" ];
  };

  program = stdenv.mkDerivation (final: {
    pname = "ask";
    version = "1";
    __structuredAttrs = true;
    dontUnpack = true;
    buildInputs = [ library ];
    env.GREETING = "version ${final.version}";
    buildPhase = ''
      echo 'int answer(void), printf(const char *, ...); int main() { printf("%d", answer()); }' |
        $CC -x c - -lanswer -o ask
    '';
    postInstall = ''echo "$(printenv GREETING): $(./ask)" > $out'';
  });
in
program.overrideAttrs { version = "2"; }
