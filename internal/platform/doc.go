// Package platform has what is done one way on Windows and another elsewhere.
package platform
