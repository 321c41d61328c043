<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.sluice</groupId>
    <artifactId>sluice</artifactId>
    <version>0.2.0</version>
  </parent>

  <artifactId>sluice-hub-parent</artifactId>
  <description>The modules of a node, lowest first.</description>
  <packaging>pom</packaging>

  <modules>
    <module>time</module>
    <module>api</module>
    <module>home</module>
    <module>chain</module>
    <module>node</module>
    <module>cluster</module>
    <module>buyer</module>
    <module>library</module>
    <module>http</module>
    <module>server</module>
    <module>paywall</module>
    <module>cli</module>
    <module>release</module>
    <module>tests</module>
  </modules>
</project>
