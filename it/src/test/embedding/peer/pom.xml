<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>example</groupId>
    <artifactId>application</artifactId>
    <version>1</version>
  </parent>

  <artifactId>on-peer</artifactId>

  <dependencies>
    <dependency>
      <groupId>io.sluice</groupId>
      <artifactId>sluice-peer</artifactId>
      <version>${sluice.version}</version>
    </dependency>
  </dependencies>

  <build>
    <sourceDirectory>${example}</sourceDirectory>
  </build>
</project>
