module github.com/fei-go/fei-go

go 1.26.0

require (
	github.com/mattn/go-pointer v0.0.1
	github.com/mmcloughlin/avo v0.6.0
	golang.org/x/sys v0.51.0
	gonum.org/v1/gonum v0.17.0
	pgregory.net/rapid v1.3.0
)

require (
	golang.org/x/mod v0.44.0 // indirect
	golang.org/x/sync v0.25.0 // indirect
	golang.org/x/tools v0.54.0 // indirect
)
