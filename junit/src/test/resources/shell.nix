with import <graupel> { };
mkShellNoCC { packages = [ (writeShellScriptBin "greet" ''echo "Hello, $1"'') ]; }
