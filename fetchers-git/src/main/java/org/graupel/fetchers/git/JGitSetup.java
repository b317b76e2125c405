package org.graupel.fetchers.git;

import java.io.File;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.eclipse.jgit.errors.ConfigInvalidException;
import org.eclipse.jgit.lib.Config;
import org.eclipse.jgit.lib.StoredConfig;
import org.eclipse.jgit.storage.file.FileBasedConfig;
import org.eclipse.jgit.util.FS;
import org.eclipse.jgit.util.SystemReader;

/**
 * Skips JGit's first-use set-up in the commands. That set-up runs {@code git}, measures each file
 * system for seconds and saves the result in the user's home. The override is JVM-wide, so it is
 * not applied for embedders.
 */
final class JGitSetup extends SystemReader.Delegate {
  private JGitSetup(SystemReader usual) {
    super(usual);
  }

  static synchronized void prepare() {
    if (Boolean.getBoolean("graupel.standalone")
        && !(SystemReader.getInstance() instanceof JGitSetup)) {
      SystemReader.setInstance(new JGitSetup(SystemReader.getInstance()));
    }
  }

  @Override
  public FileBasedConfig openSystemConfig(Config parent, FS fs) {
    return new FileBasedConfig(parent, new File("/etc/gitconfig"), fs);
  }

  @Override
  public StoredConfig getUserConfig() throws ConfigInvalidException, IOException {
    return new StoredConfig(super.getUserConfig()) {
      // Report the coarsest timestamp resolution of any file system, which is safe for all.
      @Override
      public long getTimeUnit(
          String section, String subsection, String name, long otherwise, TimeUnit unit) {
        return section.equals("filesystem")
            ? unit.convert(Duration.ofSeconds(2))
            : super.getTimeUnit(section, subsection, name, otherwise, unit);
      }

      @Override
      public void load() {}

      @Override
      public void save() {}
    };
  }
}
