with import <nixpkgs> { };
rec {
  holds = name: script: runCommand name { } "${script}\ntouch $out";
  fails = message: drv: testers.testBuildFailure' { inherit drv; expectedBuilderLogEntries = [ message ]; };

  configure = writeScript "configure" ''
    #!/bin/sh
    for flag; do echo "''${flag#--}"; done >config.mk
  '';
  makefile = writeText "Makefile" ''
    include config.mk
    libanswer.so: answer.c ; $(CC) -shared -o $@ $<
    check: ; touch checked
    installcheck: ; cp checked $(prefix)
    dist: ; touch answer.tar.gz
    install:
    ${"\t"}install -D -t $(prefix)/lib libanswer.so
    ${"\t"}install -D -m 644 -t $(prefix)/include answer.h
    ${"\t"}install -D -m 644 -t $(prefix)/man/man1 answer.1
    ${"\t"}mkdir $(prefix)/lib/pkgconfig
    ${"\t"}printf 'prefix=$(prefix)\nincludedir=''${prefix}/include\nName: a\nDescription: a\nVersion: 1\nCflags: -I''${includedir}\n' >$(prefix)/lib/pkgconfig/answer.pc
  '';

  source = runCommand "answer-1.tar.gz" { } ''
    mkdir answer-1
    cp ${configure} answer-1/configure
    sed 's/\$[{]/$&/g' ${makefile} >answer-1/Makefile
    echo 'int answer(void) { return 41; }' >answer-1/answer.c
    echo 'int answer(void);' | tee answer-1/answer.1 >answer-1/answer.h
    tar --sort=name --mtime=@1 -czf $out answer-1
  '';

  answer = stdenv.mkDerivation (final: {
    pname = "answer";
    version = "1";
    src = source;
    outputs = [ "out" "dev" "man" ];
    postPatch = "substituteInPlace answer.c --replace-fail 41 42";
    passthru.tests.modules = testers.hasPkgConfigModules { package = final.finalPackage; };
    meta = with lib; { pkgConfigModules = [ "answer" ]; license = licenses.mit; platforms = platforms.unix; };
  });
}
