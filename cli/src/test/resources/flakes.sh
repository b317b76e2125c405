# shellcheck shell=bash disable=SC2016
# Functions for the steps of flakes.txt. FlakesTest fixes the times, so two runs make the same trees.
set -eu

# flake FOLDER INPUTS [OUTPUTS]
flake() {
  mkdir -p "$1"
  printf '{ %s outputs = { self, ... }@inputs: { name = "%s"; %s }; }\n' "$2" "$1" "${3-}" >"$1/flake.nix"
}

commit() {
  [[ -e $1/.git ]] || git init -q -b main "$1"
  git -C "$1" add -A
  git -C "$1" commit -q --allow-empty -m change
}

repo() {
  flake "$@"
  commit "$1"
}

settle() {
  find "$@" -exec touch -h -d @1600000000 {} +
}

# registry FILE NAME ATTRIBUTES
registry() {
  mkdir -p "$(dirname "$1")"
  printf '{"version":2,"flakes":[{"from":{"type":"indirect","id":"%s"},"to":{%s}}]}' "$2" "$3" >"$1"
}

# The outputs of a flake that has some of everything.
everything='
  packages = let
    make = name: script: more: derivation ({
      inherit name; system = "SYSTEM"; builder = "/bin/sh"; args = [ "-c" "PATH=/usr/bin:/bin; ${script}" ];
    } // more);
  in {
    SYSTEM = {
      default = make "tool-1.0" "mkdir -p $out/bin; echo \"$text\" >$out/bin/tool; chmod +x $out/bin/tool" {
        text = "#!/bin/sh\necho tool \"$@\"";
      } // { meta.description = "A tool"; };
      split = make "split" "echo >$out; echo >$dev" { outputs = [ "dev" "out" ]; };
      "a.b" = make "dotted" "echo >$out" { shellHook = "echo hook"; NOTE = "note"; };
    };
    other-system.default = throw "not here";
    empty-system = { };
  };
  apps.SYSTEM.hello = { type = "app"; program = "${self.packages.SYSTEM.default}/bin/tool"; };
  apps.SYSTEM.outside = { type = "app"; program = "/bin/true"; meta.description = "Not stored"; };
  checks.SYSTEM.split = self.packages.SYSTEM.split;
  devShells.SYSTEM.default = self.packages.SYSTEM."a.b";
  formatter.SYSTEM = self.packages.SYSTEM.default;
  legacyPackages.SYSTEM = { old = self.packages.SYSTEM.split; broken = throw "broken"; number = 3; };
  hydraJobs.a.b = self.packages.SYSTEM.split;
  overlays.default = final: prev: { };
  nixosModules = { };
  nixosModule = { };
  templates.default = { path = ./.; description = "Itself"; };
  lib.answer = 42;
'
export everything=${everything//SYSTEM/$(uname -m)-linux}
