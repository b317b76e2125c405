package org.graupel.runtime.shell;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.graupel.runtime.util.ExecutableFinder;

/**
 * Bubblewrap stays as a program's parent. So it must outlast a Ctrl-C that the program handles, and
 * take the program with it when it is killed. Where the host's tools cannot arrange that, it does
 * neither.
 *
 * @param outside the words to put before bubblewrap
 * @param inside the words to put before the program
 */
record SignalRelay(List<String> outside, List<String> inside) {
  static SignalRelay ofHost() {
    Optional<String> env = ExecutableFinder.find("env", null);
    Optional<String> setpriv = ExecutableFinder.find("setpriv", null);
    if (env.isPresent() && setpriv.isPresent()) {
      List<String> inside =
          List.of(
              env.get(), "--default-signal=INT,QUIT", setpriv.get(), "--pdeathsig", "TERM", "--");
      if (ExecutableFinder.succeeds(
          Stream.concat(inside.stream(), Stream.of(env.get())).toList())) {
        return new SignalRelay(List.of(env.get(), "--ignore-signal=INT,QUIT"), inside);
      }
    }
    return new SignalRelay(List.of(), List.of());
  }
}
