package kafkasource_test

import (
	"testing"

	"github.com/rosterd/rosterd/internal/testkit/kafkatest"
)

func TestMain(m *testing.M) { kafkatest.RunManyAtOnce(m) }
