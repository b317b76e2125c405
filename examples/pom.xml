<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.graupel</groupId>
    <artifactId>graupel-parent</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>

  <artifactId>graupel-examples</artifactId>
  <description>Programs that show the API, and that the build runs</description>

  <properties>
    <maven.install.skip>true</maven.install.skip>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.graupel</groupId>
      <artifactId>graupel-core-api</artifactId>
    </dependency>
    <!-- Only JavaScriptAndNix needs this. -->
    <dependency>
      <groupId>org.graalvm.js</groupId>
      <artifactId>js-language</artifactId>
      <version>${graalvm.version}</version>
      <scope>runtime</scope>
    </dependency>
    <dependency>
      <groupId>org.graupel</groupId>
      <artifactId>graupel-store-testkit</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.graupel</groupId>
      <artifactId>graupel-junit</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
