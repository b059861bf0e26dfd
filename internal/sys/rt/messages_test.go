package rt

import (
	"bytes"
	"math/rand/v2"
	"runtime"
	"testing"
)

func TestMessagesArriveWholeAndInOrder(t *testing.T) {
	const count, room = 20000, 256
	queue := &Messages{Memory: make([]byte, room)}
	message := func(random *rand.Rand, number int) []byte {
		return bytes.Repeat([]byte{byte(number)}, random.IntN(room/2-messageHeader+1))
	}
	go func() {
		random := rand.New(rand.NewPCG(1, 2))
		for number := range count {
			for next := message(random, number); !queue.Push(next); {
				runtime.Gosched()
			}
		}
	}()
	random := rand.New(rand.NewPCG(1, 2))
	for number := range count {
		for queue.Empty() {
			runtime.Gosched()
		}
		if got, want := queue.First(), message(random, number); !bytes.Equal(got, want) {
			t.Fatalf("message %d is % x, not % x", number, got, want)
		}
		queue.Drop()
	}
	if queue.Push(make([]byte, room)) || !queue.Empty() {
		t.Error("a message that is too long was taken")
	}
}
