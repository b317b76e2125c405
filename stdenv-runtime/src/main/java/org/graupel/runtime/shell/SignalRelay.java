package org.graupel.runtime.shell;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.graupel.runtime.util.ExecutableFinder;

/**
 * Wraps a bubblewrap command so that signals behave as if the program ran directly. Bubblewrap
 * stays the program's parent, so it must survive a Ctrl-C that the program handles, and the program
 * must die when bubblewrap is killed. If the host lacks the tools for that, both lists are empty.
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
